#include "local/synteny/coverage.hpp"

#include <algorithm>

namespace normalign::detail {

Stretch on_other_strand(const Axis& axis, Stretch stretch) {
  const std::span<const Segment> all = axis.segments();
  if (all.front().strand == all.back().strand) return {};
  const Segment& own = axis.segment_at(stretch.from);
  const Segment& other = all[(&own - all.data() + all.size() / 2) % all.size()];
  return {other.end - (stretch.to - own.start), other.end - (stretch.from - own.start)};
}

Stretches parts_outside(const StretchSet& set, Stretch stretch) {
  Stretches parts;
  for (const auto& [from, to] : set.openings(stretch.from, stretch.to))
    parts.push_back({std::max(from, stretch.from), std::min(to, stretch.to)});
  return parts;
}

void Coverage::add(Stretch stretch) {
  set_.add(stretch.from, stretch.to);
  const Stretch other = on_other_strand(axis_, stretch);
  if (other.length() > 0) set_.add(other.from, other.to);
}

Position Coverage::count_in(Stretch stretch) const {
  return stretch.length() - total_length(parts_outside(set_, stretch));
}

}  // namespace normalign::detail
