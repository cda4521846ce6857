#pragma once

#include "local/problem/problem.hpp"

namespace normalign::detail {

/// False if no alignment with at least that identity, and from `shortest` to twice as many columns,
/// holds this column and keeps to these diagonals (column minus row).
bool may_hold_copy(const LocalProblem& problem, Position column, Stretch diagonals,
                   Position shortest, Decimal identity);

}  // namespace normalign::detail
