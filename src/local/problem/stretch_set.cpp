#include "local/problem/stretch_set.hpp"

#include <algorithm>

#include "local/problem/geometry.hpp"

namespace normalign::detail {

void StretchSet::add(Position from, Position to) {
  auto wall = start_by_end_.lower_bound(from);
  while (wall != start_by_end_.end() && wall->second <= to) {
    from = std::min(from, wall->second);
    to = std::max(to, wall->first);
    wall = start_by_end_.erase(wall);
  }
  start_by_end_.emplace(to, from);
}

bool StretchSet::touch(Position from, Position to) const {
  const auto wall = start_by_end_.upper_bound(from);
  return wall != start_by_end_.end() && wall->second < to;
}

std::vector<Stretch> StretchSet::stretches(Position from, Position to) const {
  std::vector<Stretch> found;
  for (auto wall = start_by_end_.upper_bound(from);
       wall != start_by_end_.end() && wall->second < to; ++wall)
    found.push_back({wall->second, wall->first});
  return found;
}

std::vector<Stretch> StretchSet::openings(Position from, Position to) const {
  std::vector<Stretch> found;
  auto wall = start_by_end_.upper_bound(from);
  for (Position start = wall == start_by_end_.begin() ? 0 : std::prev(wall)->first; start < to;
       ++wall) {
    const Position end = wall == start_by_end_.end() ? Frame::kFar : wall->second;
    if (end > from) found.push_back({start, end});
    if (wall == start_by_end_.end()) break;
    start = wall->first;
  }
  return found;
}

Stretches StretchSet::outside(std::span<const Stretch> stretches, Position shortest) const {
  Stretches parts;
  for (const Stretch& stretch : stretches) {
    for (const auto& [from, to] : openings(stretch.from, stretch.to)) {
      const Stretch part{std::max(from, stretch.from), std::min(to, stretch.to)};
      if (part.length() >= shortest) parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace normalign::detail
