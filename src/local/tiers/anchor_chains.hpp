#pragma once

#include <cstdint>
#include <vector>

#include "local/problem.hpp"
#include "local/seeded/seeds.hpp"

namespace normalign::detail {

/// Anchors of one pair of records, each of which starts and ends after the one before on both axes.
using AnchorChain = std::vector<Seed>;

/// Divides each group of neighbouring anchors into chains, and keeps those that cover at least
/// `min_weight` rows. The chains with the most anchors come first.
std::vector<AnchorChain> chain_groups(const LocalProblem& problem,
                                      std::vector<std::vector<Seed>> groups,
                                      std::int64_t min_weight);

}  // namespace normalign::detail
