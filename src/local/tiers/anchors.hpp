#pragma once

#include <cstdint>
#include <vector>

#include "local/problem.hpp"
#include "local/seeded/seeds.hpp"
#include "local/tiers/word_table.hpp"

namespace normalign::detail {

struct AnchorRules {
  WordSampling sampling;
  std::int64_t min_match = 1;
  std::int64_t max_occurrences = 1;  ///< Among the target's samples.
};

/// The gapless stretches of high identity around the long exact matches that sampling finds. Each
/// is a Seed that may hold mismatches, and scores FlankTest::kMatch for every match beyond them.
SeedHarvest find_anchors(const LocalProblem& problem, const AnchorRules& rules);

}  // namespace normalign::detail
