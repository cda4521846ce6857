#pragma once

#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/chance/odds.hpp"
#include "local/problem/problem.hpp"

// Where the anchors of a guide are cut before it is aligned.
namespace normalign::detail {

/// A stretch of a chain that can be aligned by itself. Where it is cut, its path ends at the very
/// cell at which the next one's starts.
struct GuidePiece {
  AnchorChain anchors;
  bool is_cut_before = false;
  bool is_cut_after = false;
};

void add_pieces(const AnchorChain& chain, std::vector<GuidePiece>& pieces);

/// The chain without the stretches in which an anchor matches far worse than elsewhere. By luck, a
/// gapless extension runs across one short inversion in a hundred.
AnchorChain without_poor_stretches(const LocalProblem& problem, const Odds& odds,
                                   const AnchorChain& chain);

}  // namespace normalign::detail
