#pragma once

#include "core/score_model.hpp"
#include "normalign/global.hpp"

namespace normalign::detail {

/// Throws UsageError, naming the flag.
void check_options(const GlobalOptions& options);

/// global() with a model made already, so that many pairs can share one. `options` must be checked.
GlobalResult align_pair(const Sequence& target, const Sequence& query, const ScoreModel& model,
                        const GlobalOptions& options, const Execution& execution);

}  // namespace normalign::detail
