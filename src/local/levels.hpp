#pragma once

#include <span>
#include <vector>

#include "local/passes.hpp"

namespace normalign::detail {

/// Ratios that a region's best path should be above, boldest first, judged by the crests of a pass
/// at `floor`. None if pruning would gain little. Any level gives the same list, so a poor guess
/// costs only time.
std::vector<Ratio> levels_to_try(const Problem& problem, std::span<const Crest> crests,
                                 Ratio floor);

}  // namespace normalign::detail
