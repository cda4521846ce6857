#pragma once

#include <functional>
#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/chance/odds.hpp"

// Paths that follow chains of anchors, so that no pair of repeat copies is aligned only to be
// masked.
namespace normalign::detail {

/// A stretch of a chain that can be aligned by itself. Where it is cut, its path ends at the very
/// cell at which the next one's starts.
struct GuidePiece {
  AnchorChain anchors;
  bool is_cut_before = false;
  bool is_cut_after = false;
};

void add_pieces(const AnchorChain& chain, std::vector<GuidePiece>& pieces);

enum class PathKind {
  kWhole,
  kCut,       ///< It reaches a cut.
  kFillsGap,  ///< See Inversion::fills_gap.
};

/// Is given a problem that has the path's columns loaded.
using PathSink = std::function<void(const LocalProblem&, const Path&, PathKind)>;

/// Seeds the piece's gaps, and gives the best paths along it and along the inversions in its gaps.
/// Their scores are left unset.
void align_piece(const LocalProblem& problem, const Odds& odds, const GuidePiece& piece,
                 const PathSink& take);

}  // namespace normalign::detail
