#pragma once

#include <map>
#include <vector>

#include "local/problem/stretches.hpp"

namespace normalign::detail {

/// A set of positions on one axis, such as the masked ones.
class StretchSet {
 public:
  void add(Position from, Position to);
  [[nodiscard]] bool empty() const { return start_by_end_.empty(); }
  [[nodiscard]] bool touch(Position from, Position to) const;
  /// Each whole stretch of the set that has a position in [from, to).
  [[nodiscard]] std::vector<Stretch> stretches(Position from, Position to) const;
  /// Each whole stretch outside the set that has a position in [from, to).
  [[nodiscard]] std::vector<Stretch> openings(Position from, Position to) const;
  /// The parts of some stretches that lie outside the set, if they are at least `shortest` long.
  [[nodiscard]] Stretches outside(std::span<const Stretch> stretches, Position shortest = 1) const;

 private:
  std::map<Position, Position> start_by_end_;
};

}  // namespace normalign::detail
