#pragma once

#include "normalign/local.hpp"

// Advice to the caller of a local search, which leaves its result as it is.
namespace normalign::detail {

/// Points to the self-comparison if both sides hold the same records.
void hint_if_same(const Sequences& targets, const Sequences& queries, const Execution& execution);

/// Says how to widen a search that found nothing.
void hint_if_empty(const LocalResult& result, const LocalOptions& options,
                   const Execution& execution);

}  // namespace normalign::detail
