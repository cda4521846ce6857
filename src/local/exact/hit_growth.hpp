#pragma once

#include <optional>
#include <vector>

#include "local/exact/scan.hpp"
#include "local/solve/masks.hpp"

// From the scan's hits to regions for the solver. docs/exact.md has the argument.
namespace normalign::detail {

/// Spans that hold the first pair of every entry of the greedy list.
std::vector<Span> entry_starts(const LocalProblem& problem, const Hits& hits);

/// Regions that hold the whole of every entry that is still to come and is above the problem's
/// threshold, given that none is above `ceiling`.
std::vector<Region> regions_from_starts(const LocalProblem& problem, std::vector<Span> starts,
                                        const Masks& masks, std::optional<Ratio> ceiling);

}  // namespace normalign::detail
