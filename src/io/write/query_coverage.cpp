#include "io/write/query_coverage.hpp"

#include <algorithm>
#include <utility>

namespace normalign::detail {

Role QueryCoverage::add(const Alignment& alignment) {
  StretchSet& covered = covered_[alignment.query];
  const Role role = covered.empty() ? Role::kPrimary : Role::kSupplementary;
  const Stretch own{alignment.query_start, alignment.query_end};
  if (own.length() == 0) return role;
  if (covered.holds_most(own)) return Role::kSecondary;
  covered.add(own.from, own.to);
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
  if (secondaries.empty()) return scores;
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
