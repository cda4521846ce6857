#include "local/solve/gap_centring.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

constexpr Position kFurthestSlide = 32;
/// A place with this much less evidence has no weight, nor have those beyond it.
constexpr Evidence kNegligible = 6 * kNat;

/// In whole numbers, so that every machine sums them alike.
std::int64_t weight_of(Evidence gain) {
  static const auto weights = [] {
    std::array<std::int64_t, 2 * kNegligible + 1> table{};
    for (Evidence k = 0; k < std::ssize(table); ++k)
      table[k] = std::llround(
          1000 * std::exp(tuning::kSlideSharpness * static_cast<double>(k - kNegligible) / kNat));
    return table;
  }();
  return weights[std::min(gain, kNegligible) + kNegligible];
}

/// How many pairs later the gap between two gapless blocks should lie. Both keep at least one.
Position median_slide(const LocalProblem& problem, const Odds& odds, const Box& earlier,
                      const Box& later) {
  const Code* const target = problem.target.codes();
  const Code* const query = problem.query.codes();
  std::array<std::int64_t, 2 * kFurthestSlide + 1> weights;
  std::int64_t total = weights[kFurthestSlide] = weight_of(0);
  const auto slide = [&](Position step, Position room) {
    Position done = 0;
    for (Evidence gain = 0; done < std::min(room, kFurthestSlide); ++done) {
      const Position k = step > 0 ? done : -1 - done;
      const std::array<Code, 4> bases{target[earlier.bottom + k], query[earlier.right + k],
                                      target[later.top + k], query[later.left + k]};
      if ((bases[0] | bases[1] | bases[2] | bases[3]) >= kUnknownBase) break;
      gain +=
          step * (odds.pairs()[4 * bases[0] + bases[1]] - odds.pairs()[4 * bases[2] + bases[3]]);
      if (gain < -kNegligible) break;
      total += weights[kFurthestSlide + step * (done + 1)] = weight_of(gain);
    }
    return done;
  };
  slide(1, later.along() - 1);
  Position place = -slide(-1, earlier.along() - 1);
  for (std::int64_t passed = 0; 2 * (passed += weights[kFurthestSlide + place]) < total;) ++place;
  return place;
}

}  // namespace

void centre_gaps(const LocalProblem& problem, const Odds& odds, Path& path) {
  std::vector<Box> blocks = gapless_blocks(path);
  if (blocks.size() < 3 || std::ssize(blocks) * tuning::kPairsPerDoubtfulGap < path.box.along() ||
      spanning(blocks.front(), blocks.back()) != path.box)
    return;
  Path best = std::exchange(path, {path.box, 0, {}});
  path.cigar.reserve(best.cigar.size() + 8);
  path.box = {path.box.top, path.box.top, path.box.left, path.box.left};
  for (std::size_t k = 0; k + 1 < blocks.size(); ++k) {
    Box& later = blocks[k + 1];
    const Position slide = median_slide(problem, odds, blocks[k], later);
    append_pairs(problem, path, blocks[k].along() + slide);
    later.top += slide;
    later.left += slide;
    append(path.cigar, Op::kDeletion, static_cast<std::uint32_t>(later.top - path.box.bottom));
    append(path.cigar, Op::kInsertion, static_cast<std::uint32_t>(later.left - path.box.right));
    path.box.bottom = later.top;
    path.box.right = later.left;
  }
  append_pairs(problem, path, blocks.back().along());
  path.score = problem.score_of(path);
  if (!(problem.threshold < problem.normalized(path))) path = std::move(best);
}

}  // namespace normalign::detail
