#pragma once

#include "local/chance/odds.hpp"

namespace normalign::detail {

/// In diverged DNA a gap has many places that are nearly as likely as its best. This moves each to
/// their median, which pairs the fewest bases wrongly. A path with few gaps is left as it is,
/// and so is one that would fall to the threshold.
void centre_gaps(const LocalProblem& problem, const Odds& odds, Path& path);

}  // namespace normalign::detail
