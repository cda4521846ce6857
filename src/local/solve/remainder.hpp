#pragma once

#include <optional>
#include <vector>

#include "local/solve/masks.hpp"

namespace normalign::detail {

/// What earlier alignments leave of a problem. No alignment crosses a masked residue, so where
/// residues are used up each open stretch becomes a record of two new, shorter axes, in the same
/// order. Under the other masks the axes stay, and the masks go with them.
class Remainder {
 public:
  /// Both must outlive it.
  Remainder(const LocalProblem& whole, const Masks& masks);
  Remainder(const Remainder&) = delete;
  Remainder& operator=(const Remainder&) = delete;

  [[nodiscard]] bool has_own_axes() const { return target_.has_value(); }
  [[nodiscard]] const LocalProblem& problem() const { return problem_; }
  /// In the positions of problem().
  [[nodiscard]] const Masks& masks() const { return has_own_axes() ? no_masks_ : masks_; }
  /// From the positions of problem() to those of the whole.
  [[nodiscard]] Box restored(const Box& box) const;

 private:
  const Masks& masks_;
  std::vector<Segment> row_origins_;
  std::vector<Segment> column_origins_;
  std::optional<Axis> target_;
  std::optional<Axis> query_;
  LocalProblem problem_;
  Masks no_masks_;
};

}  // namespace normalign::detail
