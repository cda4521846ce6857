#include "local/region/needless_seeds.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "local/dp/box_index.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

Position score_in_matches(const Anchor& seed) { return seed.score / FlankTest::kMatch; }

}  // namespace

BarrenPlaces::BarrenPlaces(const LocalProblem& problem, const RoughScores& scores,
                           bool is_per_query)
    : problem_(problem),
      fertile_score_(tuning::effort_for(problem).fertile_score * RoughScores::kMatch),
      failures_((problem.target.size() + problem.query.size()) / tuning::kPlaceBases + 1) {
  if (is_per_query || 4 * scores.cutoff < 5 * fertile_score_) fertile_score_ = 0;
}

std::array<std::size_t, 2> BarrenPlaces::places_of(const Anchor& seed) const {
  return {static_cast<std::size_t>(seed.row / tuning::kPlaceBases),
          static_cast<std::size_t>(problem_.residues_of(seed.box().columns()).from /
                                   tuning::kPlaceBases)};
}

void BarrenPlaces::add(const Anchor& seed, std::int64_t score) {
  for (const std::size_t place : places_of(seed)) {
    std::int8_t& failures = failures_[place];
    if (is_fertile(score)) failures = -1;
    if (failures >= 0 && failures < tuning::kBarrenFailures) ++failures;
  }
}

bool BarrenPlaces::rule_out(const Anchor& seed) const {
  return is_weak(seed) && std::ranges::any_of(places_of(seed), [this](std::size_t place) {
           return failures_[place] == tuning::kBarrenFailures;
         });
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

std::vector<Anchor> take_shadowed(std::vector<Anchor>& batch) {
  std::vector<Anchor> kept;
  std::vector<Anchor> shadowed;
  BoxIndex shadows;
  for (const Anchor& seed : batch) {
    bool is_shadowed = false;
    shadows.for_each_overlap(seed.box(), [&](std::size_t id, const Box& /*shadow*/) {
      const Position strayed = std::abs(seed.diagonal() - kept[id].diagonal());
      is_shadowed = is_shadowed || strayed <= score_in_matches(kept[id]);
    });
    (is_shadowed ? shadowed : kept).push_back(seed);
    if (!is_shadowed) shadows.add(seed.box().padded(tuning::kLikelyRows * score_in_matches(seed)));
  }
  batch = std::move(kept);
  return shadowed;
}

}  // namespace normalign::detail
