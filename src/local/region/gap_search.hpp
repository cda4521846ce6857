#pragma once

#include <vector>

#include "local/chain/chainer.hpp"
#include "local/chance/odds.hpp"
#include "local/dp/sweep.hpp"

// Seeding within the gaps of a chain. Words are as short as a gap's size allows, and its index fits
// in the cache, so the work grows with the homology and not with the genomes. No seed mask
// applies: an old repeat between two neighbours is most likely the same copy in both.
namespace normalign::detail {

/// The chain with the best chain of anchors in each of its gaps, and so on in the gaps of those.
AnchorChain with_gaps_seeded(const LocalProblem& problem, const Odds& odds,
                             const AnchorChain& chain);

/// Adds anchors beyond one end of a chain, within a box, for as long as more are found. It loads
/// the columns that it needs.
void seed_beyond(const LocalProblem& problem, const Odds& odds, const Box& limits,
                 Direction direction, AnchorChain& chain);

}  // namespace normalign::detail
