#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/axis.hpp"

namespace normalign::detail {

/// Further than any position, yet safe to add to one.
constexpr Position kBeyondAxes = Position{1} << 60;

/// In order, and disjoint.
using Stretches = std::vector<Stretch>;

inline std::int64_t total_length(std::span<const Stretch> stretches) {
  std::int64_t total = 0;
  for (const Stretch& stretch : stretches) total += stretch.length();
  return total;
}

/// The axis's segments.
inline Stretches stretches_of(const Axis& axis) {
  Stretches stretches;
  for (const Segment& segment : axis.segments()) stretches.push_back({segment.start, segment.end});
  return stretches;
}

/// Those that have a position in `range`.
inline std::span<const Stretch> overlapping(std::span<const Stretch> stretches, Stretch range) {
  const auto first = std::partition_point(stretches.begin(), stretches.end(),
                                          [&](const Stretch& s) { return s.to <= range.from; });
  return {first, std::partition_point(first, stretches.end(),
                                      [&](const Stretch& s) { return s.from < range.to; })};
}

}  // namespace normalign::detail
