#pragma once

#include "local/preset/shared_work.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// The options that a preset stands for on this input, with no preset left in them. Those that were
/// given stay. Use it within run_on_threads().
LocalOptions expand_preset(const Sequences& targets, const Sequences& queries, bool is_self,
                           LocalOptions options, SharedWork& shared, const Execution& execution);

}  // namespace normalign::detail
