#include "io/write/query_coverage.hpp"

#include <algorithm>
#include <iterator>

namespace normalign::detail {

Role QueryCoverage::add(const Alignment& alignment) {
  auto& intervals = end_by_start_[alignment.query];
  const Role role = intervals.empty() ? Role::kPrimary : Role::kSupplementary;
  std::int64_t start = alignment.query_start;
  std::int64_t end = alignment.query_end;
  if (start == end) return role;
  auto first = intervals.upper_bound(start);
  if (first != intervals.begin() && std::prev(first)->second > start) --first;
  auto last = first;
  std::int64_t covered = 0;
  for (; last != intervals.end() && last->first < end; ++last) {
    covered += std::min(last->second, end) - std::max(last->first, start);
  }
  if (2 * covered > end - start) return Role::kSecondary;
  if (first != last) {
    start = std::min(start, first->first);
    end = std::max(end, std::prev(last)->second);
  }
  intervals.emplace_hint(intervals.erase(first, last), start, end);
  return role;
}

}  // namespace normalign::detail
