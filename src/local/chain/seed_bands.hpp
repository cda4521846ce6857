#pragma once

#include <cstdint>
#include <vector>

#include "local/anchor/matches.hpp"

namespace normalign::detail {

/// Rows [top, bottom) of a range of diagonals, within one pair of records.
struct SeedBand {
  const Segment* rows = nullptr;
  const Segment* columns = nullptr;
  Position top = 0;
  Position bottom = 0;
  Position first_diagonal = 0;
  Position last_diagonal = 0;
  std::int64_t weight = 0;
};

struct BandRules {
  std::int64_t width = 1;
  std::int64_t min_weight = 1;
  Position reach = 400;  ///< How many rows may lie between the seeds of a clipped band.
  /// If not zero, and clipped bands abound, one is deferred where this many heavier ones lie both
  /// in its rows and in its columns.
  std::int64_t most_rivals = 0;
};

inline bool is_stronger(const Anchor& a, const Anchor& b) {
  return a.score != b.score ? a.score > b.score : a < b;
}

/// Sorts seeds by row, then column, and drops repeated ones.
void sort_seeds(std::vector<Anchor>& seeds);

/// The published bands: every window of `width` whole diagonals that is heavy enough, merged with
/// those it overlaps.
std::vector<SeedBand> whole_diagonal_bands(std::vector<Anchor> seeds, const Axis& target,
                                           const Axis& query, BandRules rules);

struct ClippedBands {
  std::vector<SeedBand> bands;
  std::vector<Anchor> leaders;    ///< The best seed of each band.
  std::vector<Anchor> followers;  ///< The others, band by band.
  std::int64_t deferred_bands = 0;
};

/// Chains of seeds that are near in both row and diagonal and heavy enough together, each with a
/// margin of half the width.
ClippedBands clipped_bands(std::vector<Anchor> seeds, const Axis& target, const Axis& query,
                           BandRules rules);

/// The seeds of each of those bands.
std::vector<std::vector<Anchor>> seed_groups(std::vector<Anchor> seeds, const Axis& target,
                                             const Axis& query, BandRules rules);

}  // namespace normalign::detail
