#pragma once

#include <vector>

#include "local/solve/row.hpp"

namespace normalign::detail {

/// Where the ends of two rows pair the same residues, as at a repeat beside a breakpoint, the
/// better row would take them all. This shortens it to where the two together match best.
void settle_overlaps(const LocalProblem& problem, const Homology& homology, std::vector<Row>& rows);

}  // namespace normalign::detail
