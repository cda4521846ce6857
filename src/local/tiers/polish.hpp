#pragma once

#include "local/solve/masks.hpp"

namespace normalign::detail {

/// How far an end may move. In a satellite every shift goes on to the array's end, so a search with
/// paths at many shifts keeps them near.
enum class Reach { kNear, kAny };

/// Moves each end of an allowed path to the best allowed cell nearby, on the path or off it.
void polish_ends(const LocalProblem& problem, const Masks& masks, Path& path, Reach reach);

}  // namespace normalign::detail
