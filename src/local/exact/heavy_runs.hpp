#pragma once

#include <optional>
#include <vector>

#include "local/problem/problem.hpp"

namespace normalign::detail {

/// Spans that hold the whole of every entry of the greedy list, found without a scan: an entry ends
/// with a *heavy run*, an exact match that pays for a difference. Nothing if such matches are too
/// short or too many for that to beat the scan. For plain DNA and a mask that uses up residues;
/// docs/exact.md has the proof.
std::optional<std::vector<Span>> spans_from_heavy_runs(const LocalProblem& problem);

}  // namespace normalign::detail
