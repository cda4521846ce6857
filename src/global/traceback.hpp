#pragma once

#include <vector>

#include "global/grid.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail::tiles {

/// The optimal path to `end`, from fronts that hold every optimal path, in order from the origin.
/// Of several, it is the one that, read from the end, prefers a pair and then a deletion; so it
/// does not depend on which fronts were kept, or on how wide they are.
template <class Lane>
Cigar trace_back(const GlobalProblem& problem, Grid<Lane>& grid,
                 const std::vector<Front<Lane>>& checkpoints, Point end, Monitor& monitor);

}  // namespace normalign::detail::tiles
