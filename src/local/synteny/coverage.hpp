#pragma once

#include "local/solve/stretch_set.hpp"
#include "local/spaced/stretches.hpp"

namespace normalign::detail {

/// A set of the residues of an axis. A residue is in it on both strands or on neither.
class Coverage {
 public:
  explicit Coverage(const Axis& axis) : axis_(axis) {}

  /// Every stretch given to this class must lie within one segment.
  void add(Stretch stretch);
  /// How many of the stretch's residues are in the set.
  [[nodiscard]] Position count_in(Stretch stretch) const;
  [[nodiscard]] const StretchSet& positions() const { return set_; }

 private:
  const Axis& axis_;
  StretchSet set_;
};

/// The parts of a stretch that lie outside a set.
Stretches parts_outside(const StretchSet& set, Stretch stretch);

/// The same residues on the other strand, or an empty stretch if the axis has only one.
Stretch on_other_strand(const Axis& axis, Stretch stretch);

}  // namespace normalign::detail
