#pragma once

#include <vector>

#include "local/problem/problem.hpp"

namespace normalign::detail {

/// Cuts each path whose share of matching columns is under `identity` down to its longest parts
/// that reach it. Parts with fewer columns than `shortest`, or not above the threshold, are left
/// out. The list is then in order again, within each query record if `is_per_query`.
void trim_to_identity(const LocalProblem& problem, Decimal identity, std::int64_t shortest,
                      bool is_per_query, std::vector<Path>& list);

}  // namespace normalign::detail
