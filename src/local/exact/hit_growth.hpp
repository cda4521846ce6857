#pragma once

#include <vector>

#include "local/exact/scan.hpp"

namespace normalign::detail {

/// Spans that hold the whole of every entry of the greedy list. docs/exact.md has the argument.
std::vector<Span> grow_hits(const LocalProblem& problem, const Hits& hits);

}  // namespace normalign::detail
