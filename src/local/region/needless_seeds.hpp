#pragma once

#include <cstdint>
#include <vector>

#include "local/anchor/matches.hpp"
#include "local/dp/box_index.hpp"
#include "local/region/extension.hpp"

// Seeds whose extension would only repeat a neighbour's.
namespace normalign::detail {

/// Those whose extensions scored no more than chance. A simple repeat has a seed for every shift,
/// and if the strongest leads nowhere, neither do those that it could reach by a short gap.
class FailedSeeds {
 public:
  void add(const Anchor& seed);
  [[nodiscard]] bool rule_out(const Anchor& seed) const;

 private:
  BoxIndex surroundings_;
  std::vector<std::int32_t> scores_;
};

/// A run of one or two bases matches any other, and leads nowhere unless its flanks match too.
bool is_weak_and_simple(const LocalProblem& problem, const RoughScores& scores, const Anchor& seed);

/// Takes out of a batch the seeds that the extension of an earlier one will probably cover.
std::vector<const Anchor*> take_shadowed(std::vector<const Anchor*>& batch);

}  // namespace normalign::detail
