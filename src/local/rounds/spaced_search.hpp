#pragma once

#include "local/anchor/word_anchors.hpp"
#include "local/plan/plan.hpp"

namespace normalign::detail {

/// The anchors of a dense search of two sets of stretches, less what the plan's seed mask hides.
/// If the target has too many words for one index, a map takes a sample of them, and any other
/// search takes them all in turns.
SeedHarvest search_densely(const LocalProblem& problem, const Plan& plan, const Odds& odds,
                           const Stretches& rows, const Stretches& columns, Shard shard = {});

}  // namespace normalign::detail
