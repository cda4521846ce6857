#pragma once

#include "local/problem.hpp"

namespace normalign::detail {

/// Whether unrelated sequences of this size and composition would give a flood of alignments:
/// roughly, over a thousand, or ones that grow without end. Estimated from a small shuffled sample.
bool chance_floods(const LocalProblem& problem);

}  // namespace normalign::detail
