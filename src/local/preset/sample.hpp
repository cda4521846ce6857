#pragma once

#include "local/preset/fitted_scores.hpp"

namespace normalign::detail {

/// Aligns evenly spread windows of the targets with the queries, and fits scores to the result.
/// The sequences are DNA. Use it within run_on_threads().
FittedScores estimate_scores(const Sequences& targets, const Sequences& queries, Strands strands,
                             const Execution& execution);

}  // namespace normalign::detail
