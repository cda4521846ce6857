#include "local/region/needless_seeds.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

Position score_in_matches(const Anchor& seed) { return seed.score / FlankTest::kMatch; }

}  // namespace

void FailedSeeds::add(const Anchor& seed) {
  surroundings_.add(seed.box().padded(tuning::kNearFailure));
  scores_.push_back(seed.score);
}

bool FailedSeeds::rule_out(const Anchor& seed) const {
  bool is_ruled_out = false;
  surroundings_.for_each_overlap(seed.box(), [&](std::size_t id, const Box& /*box*/) {
    is_ruled_out = is_ruled_out || seed.score <= scores_[id];
  });
  return is_ruled_out;
}

bool is_weak_and_simple(const LocalProblem& problem, const RoughScores& scores,
                        const Anchor& seed) {
  const Position weak = std::min(tuning::kWeakSeed, scores.cutoff / RoughScores::kMatch / 2);
  if (score_in_matches(seed) >= weak || seed.length < tuning::kShortestSimpleSeed) return false;
  std::uint64_t triplets = 0;
  const Code* const bases = problem.target.codes() + seed.row;
  for (Position k = 0; k + 3 <= seed.length; ++k)
    triplets |= std::uint64_t{1} << ((16 * bases[k] + 4 * bases[k + 1] + bases[k + 2]) % 64);
  return std::popcount(triplets) < tuning::kFewTriplets;
}

std::vector<const Anchor*> take_shadowed(std::vector<const Anchor*>& batch) {
  std::vector<const Anchor*> kept;
  std::vector<const Anchor*> shadowed;
  BoxIndex shadows;
  for (const Anchor* seed : batch) {
    bool is_shadowed = false;
    shadows.for_each_overlap(seed->box(), [&](std::size_t id, const Box& /*shadow*/) {
      const Position strayed = std::abs(seed->diagonal() - kept[id]->diagonal());
      is_shadowed = is_shadowed || strayed <= score_in_matches(*kept[id]);
    });
    (is_shadowed ? shadowed : kept).push_back(seed);
    if (!is_shadowed)
      shadows.add(seed->box().padded(tuning::kLikelyRows * score_in_matches(*seed)));
  }
  batch = std::move(kept);
  return shadowed;
}

}  // namespace normalign::detail
