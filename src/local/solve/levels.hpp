#pragma once

#include <span>
#include <vector>

#include "local/solve/passes.hpp"

namespace normalign::detail {

/// Ratios that a region's best path should be above, boldest first, judged by the peaks of a pass
/// at `floor`. None if pruning would gain little. Any level gives the same list, so a poor guess
/// costs only time.
std::vector<Ratio> levels_to_try(const LocalProblem& problem, std::span<const Peak> peaks,
                                 Ratio floor);

/// A ratio just under a positive guess, from which Dinkelbach's iteration soon ends.
Ratio start_under(Ratio guess);

}  // namespace normalign::detail
