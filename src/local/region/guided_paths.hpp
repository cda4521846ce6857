#pragma once

#include <functional>
#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/chance/odds.hpp"
#include "local/region/guide_pieces.hpp"

// Paths that follow chains of anchors, so that no pair of repeat copies is aligned only to be
// masked.
namespace normalign::detail {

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
