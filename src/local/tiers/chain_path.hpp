#pragma once

#include "local/tiers/chain_windows.hpp"

namespace normalign::detail {

/// The threshold under which a tier's anchors are extended: low, so that an alignment is followed
/// through its weak stretches.
inline Ratio growth_threshold(const LocalProblem& tier) {
  return {tier.threshold.numerator, tier.threshold.denominator * 10};
}

/// The path from the chain's first cell to its last that is best within each window, and keeps to
/// its diagonal elsewhere. Its score is left unset.
Path path_through(const LocalProblem& problem, const AnchorChain& chain,
                  const std::vector<Window>& windows);

/// The best path along a chain, and as far beyond its ends as an X-drop extension gains. Its score
/// is left unset.
Path path_along(const LocalProblem& problem, const AnchorChain& chain);

}  // namespace normalign::detail
