#pragma once

#include <vector>

#include "local/exact/scan.hpp"
#include "local/rounds/partial_list.hpp"

namespace normalign::detail {

/// Adds the entries above the problem's threshold to the list, given the scan's hits at that
/// threshold.
void add_hit_entries(PartialList& list, const LocalProblem& problem, const Hits& hits);

}  // namespace normalign::detail
