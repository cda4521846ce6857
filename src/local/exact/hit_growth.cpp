#include "local/exact/hit_growth.hpp"

#include "local/exact/growth.hpp"

namespace normalign::detail {
namespace {

template <class Score>
std::vector<Span> grow_in(const LocalProblem& problem, const GrowthScores<Score>& scores,
                          Int128 prefix, const std::vector<Box>& hits) {
  // A hit may lie within a gap, and is reached by another from the top of its strip.
  const Int128 at_hit = prefix + 2 * scores.exact.gap_open;
  const Int128 down_a_strip = kStripRows * scores.exact.gap_extend;
  const Credits<Score> to_starts{scores.credit(at_hit + down_a_strip), scores.credit(at_hit)};
  const Credits<Score> from_starts{scores.credit(scores.exact.best_pair + down_a_strip),
                                   scores.credit(std::max(scores.deepest_drop, at_hit))};
  return grow_each(
      problem, "growing flags", neighbourhoods(problem, hits),
      [&](const Frame& frame, const std::vector<Span>& sources) {
        std::vector<Span> starts =
            Growth(problem, scores.rounded, to_starts, frame, Direction::kBackward).grow(sources);
        return Growth(problem, scores.rounded, from_starts, frame, Direction::kForward)
            .grow(std::move(starts));
      });
}

}  // namespace

std::vector<Span> grow_hits(const LocalProblem& problem, const Hits& hits) {
  const Int128 prefix = Weights(problem.model, problem.threshold).best_pair * hits.prefix_pairs;
  const GrowthScores<std::int16_t> narrow(problem, prefix);
  if (narrow.is_finely_rounded()) return grow_in(problem, narrow, prefix, hits.boxes);
  return grow_in(problem, GrowthScores<std::int32_t>(problem, prefix), prefix, hits.boxes);
}

}  // namespace normalign::detail
