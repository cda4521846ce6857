#pragma once

#include "normalign/local.hpp"

namespace normalign::detail {

/// Warns if a one-to-one map leaves out much of the query, of which the target does have a copy.
void hint_if_target_is_used_up(const Sequences& targets, const Sequences& queries,
                               const std::vector<Alignment>& alignments,
                               const Execution& execution);

}  // namespace normalign::detail
