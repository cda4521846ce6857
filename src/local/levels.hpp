#pragma once

#include <optional>
#include <span>

#include "local/problem.hpp"

namespace normalign::detail {

/// A ratio that a region's best path should be above, judged by the heights that a pass at `floor`
/// found in its strips. Nothing if pruning at that ratio would gain little. Any level gives the
/// same list, so a poor guess costs only time.
std::optional<Ratio> next_level(const Problem& problem, std::span<const double> heights,
                                Ratio floor);

}  // namespace normalign::detail
