#pragma once

#include "normalign/local.hpp"

namespace normalign::detail {

/// Applies options.min_identity and options.min_length to a finished list.
void apply_filters(LocalResult& result, const LocalOptions& options, const Execution& execution);

}  // namespace normalign::detail
