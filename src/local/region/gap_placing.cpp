#include "local/region/gap_placing.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// How much more a gap's k-th pair scores on the diagonal before it than on that after it.
std::int64_t lead_at(const LocalProblem& problem, const Box& gap, Position k) {
  const auto score = [&](Position row, Position column) {
    return problem.model.pair(problem.target.codes()[row + k],
                              std::min<Code>(problem.query.codes()[column + k], kUnknownBase));
  };
  return score(gap.top, gap.left) - score(gap.bottom - gap.along(), gap.right - gap.along());
}

/// How far a break is worth moving from a place, one `step` at a time, short of the limit.
Position furthest_break(const LocalProblem& problem, const Box& gap, Position place, Position step,
                        Position limit) {
  const std::int64_t most_loss = tuning::kSlideDrop * problem.model.best_pair();
  for (std::int64_t loss = 0; (limit - place) * step > 0; place += step) {
    loss = std::max<std::int64_t>(
        loss - step * lead_at(problem, gap, std::min(place, place + step)), 0);
    if (loss > most_loss) return place;
  }
  return limit;
}

}  // namespace

Position best_break(const LocalProblem& problem, const Box& gap, Position least, Position most) {
  Position best = least;
  std::int64_t lead = 0;  // Over the best.
  for (Position k = least; k < most; ++k) {
    lead += lead_at(problem, gap, k);
    if (lead <= 0) continue;
    best = k + 1;
    lead = 0;
  }
  return best;
}

AnchorChain with_abutting_joined(const AnchorChain& chain) {
  AnchorChain joined{chain.front()};
  for (const Anchor& next : std::span(chain).subspan(1)) {
    Anchor& last = joined.back();
    if (next.diagonal() == last.diagonal() && next.row <= last.end_row() + 1) {
      last = last.part(last.row, next.end_row());
    } else {
      joined.push_back(next);
    }
  }
  return joined;
}

void meet(const LocalProblem& problem, AnchorChain& chain, std::size_t k) {
  Anchor& earlier = chain[k - 1];
  Anchor& later = chain[k];
  const Box gap = between(earlier.box(), later.box());
  const Position along = gap.along();
  // Each keeps a pair that its other neighbour does not hold.
  const Position before = earlier.length - 1 - (k > 1 ? overlap_of(chain[k - 2], earlier) : 0);
  const Position after =
      later.length - 1 - (k + 1 < chain.size() ? overlap_of(later, chain[k + 1]) : 0);
  const Position least = furthest_break(problem, gap, std::min<Position>(along, 0), -1, -before);
  const Position most =
      furthest_break(problem, gap, std::max<Position>(along, 0), 1, along + after);
  if (least > most) return;
  const Position pairs = best_break(problem, gap, least, most);
  earlier = earlier.part(earlier.row, earlier.end_row() + pairs);
  later = later.part(later.row - (along - pairs), later.end_row());
}

}  // namespace normalign::detail
