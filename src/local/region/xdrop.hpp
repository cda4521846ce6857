#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "local/dp/sweep.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

/// H(threshold), coarse enough for 16-bit lanes.
struct XdropScores {
  static constexpr std::int64_t kMatch = 16;

  explicit XdropScores(const LocalProblem& problem);

  Weights weights;
  std::int64_t deepest_drop = 0;
  /// The most in a straight strip of a band. An extension, which cannot see a gap ahead, takes
  /// fewer.
  std::int64_t straight_mismatches = 0;
};

/// An X-drop extension in one direction, in the sweep's own positions. It goes in legs, each from
/// the best cell of the one before, so that 16 bits and a little memory serve for any length.
class Xdrop {
 public:
  /// Growth stops where this says that another extension has been.
  using IsCovered = std::function<bool(Position row, Position column)>;

  Xdrop(const LocalProblem& problem, const XdropScores& scores, const IsCovered& is_covered,
        const Frame& frame, Direction direction);

  /// `credit` is what the extension is known to score elsewhere; no drop may exceed its whole
  /// score. False if it is still going after `most_rows`.
  bool grow(Position row, Position column, std::int64_t credit, Position most_rows);

  [[nodiscard]] std::int64_t score() const;
  /// From where growth began to the best cell. Call it once.
  Path trace();

 private:
  using Score = std::int16_t;

  /// Returns its first span.
  Span start_leg();
  void finish_leg();
  /// Runs the span and sets its columns for the next strip. False when the extension has ended.
  bool advance(Span& span);
  /// Whether the diagonal from this cell matches so well that no gap could pay in its strip.
  [[nodiscard]] bool is_straight_from(Position row, Position column) const;
  [[nodiscard]] std::int64_t allowed_drop() const;
  /// How many columns a gap can cover for this cost.
  [[nodiscard]] Position reach(std::int64_t cost) const;

  const LocalProblem& problem_;
  const XdropScores& scores_;
  const IsCovered& is_covered_;
  Sweep<Score>::Setup setup_;
  std::optional<Sweep<Score>> sweep_;
  Path finished_;
  std::int64_t credit_ = 0;
  int gain_ = 0;  // Of the last strip's edge over the best before it.
  int climbs_ = 0;
  Score best_ = 0;
  Span best_span_;
};

}  // namespace normalign::detail
