#pragma once

#include <vector>

#include "local/tiers/anchor_chains.hpp"

namespace normalign::detail {

/// A stretch of a chain's path that is left to dynamic programming, from corner to corner.
struct Window {
  Box box;
  Position least_diagonal = 0;
  Position most_diagonal = 0;
};

/// Everywhere else the path stays on its diagonal: through long exact matches that are clear of the
/// other anchors, and between them where there are too few mismatches to repay two gaps.
std::vector<Window> windows_along(const LocalProblem& problem, const AnchorChain& chain);

}  // namespace normalign::detail
