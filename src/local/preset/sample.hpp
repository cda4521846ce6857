#pragma once

#include "local/preset/shared_work.hpp"

namespace normalign::detail {

/// Maps evenly spread windows of the queries to the targets, and fits scores to the result. The
/// sequences are DNA. Use it within run_on_threads().
FittedScores estimate_scores(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options, SharedWork& shared,
                             const Execution& execution);

}  // namespace normalign::detail
