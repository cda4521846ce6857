#pragma once

#include <vector>

#include "core/stretches.hpp"

namespace normalign::detail {

/// A set of positions on one axis, such as the masked ones.
class StretchSet {
 public:
  void add(Position from, Position to);
  [[nodiscard]] bool empty() const { return leaves_.empty(); }
  [[nodiscard]] bool touch(Position from, Position to) const;
  [[nodiscard]] Position count_outside(Stretch stretch) const {
    return touch(stretch.from, stretch.to) ? total_length(outside({&stretch, 1}))
                                           : stretch.length();
  }
  [[nodiscard]] bool holds_most(Stretch stretch) const {
    return 2 * count_outside(stretch) < stretch.length();
  }
  /// Each whole stretch of the set that has a position in [from, to).
  [[nodiscard]] std::vector<Stretch> stretches(Position from, Position to) const;
  /// Each whole stretch outside the set that has a position in [from, to).
  [[nodiscard]] std::vector<Stretch> openings(Position from, Position to) const;
  /// The parts of some stretches that lie outside the set, if they are at least `shortest` long.
  [[nodiscard]] Stretches outside(std::span<const Stretch> stretches, Position shortest = 1) const;

 private:
  /// Calls visit(stretch) for each that ends after `from`, in order, until it gives false.
  template <class Visit>
  void for_each_after(Position from, const Visit& visit) const;
  /// Of the last stretch that ends at or before a position; zero if there is none.
  [[nodiscard]] Position end_before(Position position) const;

  // In order, and none is empty. A tree with a node for each stretch would miss the cache at every
  // level.
  std::vector<Stretches> leaves_;
  std::vector<Position> ends_;  // Of each leaf.
};

}  // namespace normalign::detail
