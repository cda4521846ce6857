#include "local/seeded/needless_seeds.hpp"

#include <cstdlib>
#include <utility>

namespace normalign::detail {
namespace {

constexpr Position kNearFailure = 16;
/// For each match of its seed's score, an extension may well go this many rows, and stray by one
/// diagonal.
constexpr Position kLikelyRows = 16;

Position score_in_matches(const Seed& seed) { return seed.score / FlankTest::kMatch; }

}  // namespace

void FailedSeeds::add(const Seed& seed) {
  surroundings_.add(seed.box().padded(kNearFailure));
  scores_.push_back(seed.score);
}

bool FailedSeeds::rule_out(const Seed& seed) const {
  bool is_ruled_out = false;
  surroundings_.for_each_overlap(seed.box(), [&](std::size_t id, const Box& /*box*/) {
    is_ruled_out = is_ruled_out || seed.score <= scores_[id];
  });
  return is_ruled_out;
}

std::vector<const Seed*> take_shadowed(std::vector<const Seed*>& batch) {
  std::vector<const Seed*> kept;
  std::vector<const Seed*> shadowed;
  BoxIndex shadows;
  for (const Seed* seed : batch) {
    bool is_shadowed = false;
    shadows.for_each_overlap(seed->box(), [&](std::size_t id, const Box& /*shadow*/) {
      const Position strayed = std::abs(seed->diagonal() - kept[id]->diagonal());
      is_shadowed = is_shadowed || strayed <= score_in_matches(*kept[id]);
    });
    (is_shadowed ? shadowed : kept).push_back(seed);
    if (!is_shadowed) shadows.add(seed->box().padded(kLikelyRows * score_in_matches(*seed)));
  }
  batch = std::move(kept);
  return shadowed;
}

}  // namespace normalign::detail
