#pragma once

#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/chance/odds.hpp"

namespace normalign::detail {

struct Inversion {
  AnchorChain anchors;  ///< On the other strand.
  Box wall;             ///< Its cells on the chain's own.
  /// It is the exact reverse complement of a whole gap, which no chance or simple repeat explains.
  bool fills_gap = false;
};

/// The inversions in place along a chain, in order: where the other strand of a stretch matches
/// beyond chance, and better than the chain does. The chain loses the anchors that they displace.
/// `opposite` has that strand loaded.
std::vector<Inversion> take_inversions(const LocalProblem& opposite, const Odds& odds,
                                       AnchorChain& chain);

}  // namespace normalign::detail
