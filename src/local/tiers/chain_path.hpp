#pragma once

#include "local/tiers/anchor_chains.hpp"

namespace normalign::detail {

/// The threshold under which a tier's anchors are extended: low, so that an alignment is followed
/// through its weak stretches.
inline Ratio growth_threshold(const LocalProblem& tier) {
  return {tier.threshold.numerator, tier.threshold.denominator * 10};
}

/// The best path along a chain, and as far beyond its ends as an X-drop extension gains. Its score
/// is left unset.
Path path_along(const LocalProblem& problem, const AnchorChain& chain);

}  // namespace normalign::detail
