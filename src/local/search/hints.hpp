#pragma once

#include "local/plan/plan.hpp"
#include "normalign/local.hpp"

// Advice to the caller of a local search, which leaves its result as it is.
namespace normalign::detail {

/// Points to the self-comparison if both sides hold the same records.
void hint_if_same(const Sequences& targets, const Sequences& queries, const Execution& execution);

/// Says how to widen a search that found nothing.
void hint_if_empty(const LocalProblem& problem, const Plan& plan, const LocalOptions& options,
                   const Sequences& targets, const Sequences& queries);

/// Counts the query records that are too short for any alignment to pass.
void hint_at_short_queries(const LocalProblem& problem, const Plan& plan,
                           const LocalOptions& options);

/// Says so if records are marked as circles but not searched as such, or the reverse for regions.
void hint_at_circles(const Sequences& targets, const Sequences& queries,
                     const LocalOptions& options, Monitor& monitor);

}  // namespace normalign::detail
