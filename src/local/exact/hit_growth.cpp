#include "local/exact/hit_growth.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "local/exact/growth.hpp"

namespace normalign::detail {
namespace {

/// A hit may come one pair early, and a start is noted one pair late.
constexpr std::int64_t kPairsOfDoubt = 2;

template <class Score>
std::vector<Span> grow_back(const LocalProblem& problem, const GrowthScores<Score>& scores,
                            const Hits& hits) {
  const Int128 best_pair = scores.exact.best_pair;
  // A hit may lie within a gap, and is reached by another from the top of its strip.
  const Int128 way_in = 2 * scores.exact.gap_open + kStripRows * scores.exact.gap_extend;
  const Int128 at_start =
      std::max<std::int64_t>(hits.passed_pairs() - kPairsOfDoubt, 0) * best_pair;
  const Credits<Score> credits{scores.credit(kPairsOfDoubt * best_pair + way_in),
                               scores.credit((hits.prefix_pairs + kPairsOfDoubt) * best_pair),
                               static_cast<Score>(scores.least_for(at_start) + 1)};
  std::vector<Span> hit_spans;
  for (const Box& box : hits.boxes) cover(box, hit_spans);
  return grow_each(problem, "growing flags", neighbourhoods(problem, std::move(hit_spans)),
                   [&](const Frame& frame, const std::vector<Span>& sources) {
                     return Growth(problem, scores.rounded, credits, frame, Direction::kBackward)
                         .grow(sources)
                         .high;
                   });
}

/// An entry ends in a high cell, so it has only cells above and to the left of one, in the same
/// connected group.
std::vector<Span> leading_to_high(Grown grown) {
  if (grown.high.empty()) return {};
  const auto [group_of, group_count] = number_groups(grown.living);
  std::vector<Position> last_end(group_count);  // Of the high spans from the present row down.
  std::vector<Span> kept;
  auto high = grown.high.rbegin();
  for (std::size_t k = grown.living.size(); k-- > 0;) {
    const Span& span = grown.living[k];
    Position& end = last_end[group_of[k]];
    for (; high != grown.high.rend() && high->row == span.row && high->from >= span.from; ++high)
      end = std::max(end, high->to);
    if (span.from < end) kept.push_back({span.row, span.from, std::min(span.to, end)});
  }
  return kept;
}

template <class Score>
std::vector<Span> grow_on(const LocalProblem& problem, const GrowthScores<Score>& scores,
                          std::vector<Span> starts, const ForbiddenPairs& no_pair) {
  const Credits<Score> credits{
      scores.credit(scores.exact.best_pair + kStripRows * scores.exact.gap_extend),
      scores.credit(scores.deepest_drop),
      static_cast<Score>(scores.least_for(problem.cutoff(problem.threshold)) + 1)};
  return grow_each(problem, "growing flags", neighbourhoods(problem, std::move(starts)),
                   [&](const Frame& frame, const std::vector<Span>& sources) {
                     return leading_to_high(Growth(problem, scores.rounded, credits, frame,
                                                   Direction::kForward, {&no_pair})
                                                .grow(sources));
                   });
}

}  // namespace

std::vector<Span> entry_starts(const LocalProblem& problem, const Hits& hits) {
  const Int128 best_pair = Weights(problem.model, problem.threshold).best_pair;
  // This pass has a cap of its own, so the deepest drop need not fit its lanes.
  return with_growth_scores(problem, best_pair * (hits.prefix_pairs + kPairsOfDoubt),
                            problem.threshold,
                            [&](const auto& scores) { return grow_back(problem, scores, hits); });
}

std::vector<Region> regions_from_starts(const LocalProblem& problem, std::vector<Span> starts,
                                        const Masks& masks, std::optional<Ratio> ceiling) {
  std::erase_if(starts, [&](const Span& span) { return masks.enclose(span.box()); });
  const Int128 best_pair = Weights(problem.model, problem.threshold).best_pair;
  std::vector<Region> regions =
      problem.regions_of(with_growth_scores(problem, best_pair, ceiling, [&](const auto& scores) {
        return grow_on(problem, scores, std::move(starts), masks.pairs());
      }));
  if (!ceiling) return regions;
  std::vector<Region> open;
  for (Region& region : regions)
    std::ranges::move(masks.open_parts(std::move(region), problem.threshold, *ceiling),
                      std::back_inserter(open));
  return open;
}

}  // namespace normalign::detail
