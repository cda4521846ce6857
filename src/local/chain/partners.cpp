#include "local/chain/partners.hpp"

#include <algorithm>
#include <span>

#include "local/problem/tuning.hpp"

namespace normalign::detail {

bool PartnerCounts::admit(Stretch first, Stretch second) {
  const auto places = [this](Stretch side) {
    return std::span(&counts_[side.from / kPlace], (side.to - 1) / kPlace - side.from / kPlace + 1);
  };
  const auto has_room = [&](Stretch side) {
    const Position end = std::min(side.length() / 4, kPlace);
    return std::ranges::min(places({side.from + end, side.to - end})) < most_;
  };
  if (!has_room(first) && !has_room(second)) return false;
  for (const Stretch side : {first, second}) {
    for (std::int32_t& count : places(side)) ++count;
  }
  return true;
}

std::int64_t drop_outrivalled(const LocalProblem& problem, Position shortest,
                              std::vector<AnchorChain>& chains) {
  const auto box_of = [&](std::size_t k) { return bounds_of(chains[k]); };
  std::vector<std::pair<double, std::size_t>> closest_first;
  for (std::size_t k = 0; k < chains.size(); ++k) {
    if (box_of(k).along() >= tuning::kLongestTransposon) continue;
    double score = 0;
    for (const Anchor& anchor : chains[k]) score += anchor.score;
    closest_first.emplace_back(-score / static_cast<double>(box_of(k).along() + shortest), k);
  }
  if (closest_first.size() < tuning::kManyPairs) return 0;
  std::ranges::sort(closest_first);

  PartnerCounts partners(problem.target.size() + problem.query.size(), tuning::kMostPartners);
  for (const auto& [closeness, k] : closest_first) {
    if (!partners.admit(box_of(k).rows(), problem.residues_of(box_of(k).columns())))
      chains[k].clear();
  }
  return static_cast<std::int64_t>(
      std::erase_if(chains, [](const AnchorChain& chain) { return chain.empty(); }));
}

}  // namespace normalign::detail
