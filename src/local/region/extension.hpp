#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "local/anchor/matches.hpp"
#include "local/region/xdrop.hpp"

namespace normalign::detail {

/// H(threshold) in small integers: enough to find where alignments lie, not to rank them.
struct RoughScores {
  static constexpr std::int64_t kMatch = 256;

  explicit RoughScores(const LocalProblem& problem);

  /// Of a run of plain DNA, where each residue costs `surcharge` more.
  [[nodiscard]] std::int64_t of(ShortRun run, std::int64_t surcharge) const;

  XdropScores xdrop;
  std::int64_t mismatch = 0;  ///< Penalties, as are the next two.
  std::int64_t gap_open = 0;
  std::int64_t gap_extend = 0;
  std::int64_t cutoff = 0;  ///< What an alignment above the threshold exceeds.
};

/// The best path through a seed, and a band around it with one span for each of its strips.
struct Extension {
  Box box;
  std::int64_t score = 0;  ///< Rough.
  std::vector<ShortRun> runs;
  std::vector<Span> band;  ///< Empty, like the runs, if the score is no more than chance gives.

  [[nodiscard]] Box bounds() const {
    return {band.front().row, band.back().row + kStripRows, band_left, band_right};
  }
  [[nodiscard]] bool covers(Position row, Position column) const;

  Position band_left = 0;
  Position band_right = 0;
  bool is_in_repeat = false;
};

struct ExtensionRules {
  std::int64_t band_width = 1;
  Xdrop::IsCovered is_covered;
};

/// Extends a seed both ways until the score drops too far. Gives nothing if either way is still
/// going after `most_rows`.
std::optional<Extension> grow_extension(const LocalProblem& problem, const RoughScores& scores,
                                        const ExtensionRules& rules, const Anchor& seed,
                                        Position most_rows);

/// The same without a limit, and both ways at once.
Extension grow_long_extension(const LocalProblem& problem, const RoughScores& scores,
                              const ExtensionRules& rules, const Anchor& seed);

}  // namespace normalign::detail
