#pragma once

#include <cstddef>

#include "local/anchor/anchor.hpp"
#include "local/problem/problem.hpp"

// Where a single gap between two diagonals lies best.
namespace normalign::detail {

/// How many of a gap's pairs should lie on the diagonal before it, rather than on that after it. It
/// is from `least` to `most`, and the least of those that are equally good.
Position best_break(const LocalProblem& problem, const Box& gap, Position least, Position most);

/// So that a long gap can move back across a short anchor.
AnchorChain with_abutting_joined(const AnchorChain& chain);

/// Lengthens or shortens the k-th anchor and the one before it until only a gap lies between them.
void meet(const LocalProblem& problem, AnchorChain& chain, std::size_t k);

}  // namespace normalign::detail
