#pragma once

#include <span>

#include "local/region/chain_windows.hpp"
#include "local/region/xdrop.hpp"

// The scores of the paths that these make are left unset.
namespace normalign::detail {

/// The threshold under which a round's anchors are extended: low, so that an alignment is followed
/// through its weak stretches.
inline Ratio growth_threshold(const LocalProblem& round) {
  return {round.threshold.numerator, round.threshold.denominator * 10};
}

/// The path from the chain's first cell to its last that is best within each window, and keeps to
/// its diagonal elsewhere.
Path path_through(const LocalProblem& problem, std::span<const Anchor> chain,
                  const WindowRules& rules);

/// Lengthens one end of a path within a box, as far as an X-drop extension gains. A chain can end
/// short of its alignment, for want of a word.
void extend_end(const LocalProblem& problem, const XdropScores& scores, const Box& limits,
                Direction direction, Path& path);

}  // namespace normalign::detail
