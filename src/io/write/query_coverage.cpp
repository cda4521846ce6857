#include "io/write/query_coverage.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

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

std::vector<Decimal> rival_scores(std::span<const Alignment> alignments, std::size_t queries) {
  std::vector<Decimal> scores(alignments.size());
  std::vector<const Alignment*> primaries;
  std::vector<const Alignment*> secondaries;
  QueryCoverage coverage(queries);
  for (const Alignment& each : alignments) {
    if (each.query >= queries) continue;  // Refused when its turn comes.
    (coverage.add(each) == Role::kSecondary ? secondaries : primaries).push_back(&each);
  }
  const auto place = [](const Alignment* each) {
    return std::pair(each->query, each->query_start);
  };
  std::ranges::sort(primaries, {}, place);
  std::vector<std::pair<std::size_t, std::int64_t>> furthest_end;
  for (const Alignment* each : primaries) {
    const std::pair end(each->query, each->query_end);
    furthest_end.push_back(furthest_end.empty() ? end : std::max(end, furthest_end.back()));
  }
  for (const Alignment* rival : secondaries) {
    auto i =
        std::ranges::lower_bound(primaries, std::pair(rival->query, rival->query_end), {}, place) -
        primaries.begin();
    while (i-- > 0 && furthest_end[i] > place(rival)) {
      const Alignment& own = *primaries[i];
      const std::int64_t shared =
          std::min(own.query_end, rival->query_end) - std::max(own.query_start, rival->query_start);
      if (2 * shared <
          std::min(own.query_end - own.query_start, rival->query_end - rival->query_start)) {
        continue;
      }
      Decimal& best = scores[&own - alignments.data()];
      best = std::max(best, rival->score);
    }
  }
  return scores;
}

}  // namespace normalign::detail
