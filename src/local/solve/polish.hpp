#pragma once

#include "local/solve/masks.hpp"

namespace normalign::detail {

/// Moves each end of an allowed path to the best allowed cell nearby, on the path or off it.
void polish_ends(const LocalProblem& problem, const Masks& masks, Path& path);

}  // namespace normalign::detail
