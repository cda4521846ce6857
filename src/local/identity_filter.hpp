#pragma once

#include "normalign/local.hpp"

namespace normalign::detail {

/// Drops the alignments below options.min_identity, and warns if that leaves none.
void filter_by_identity(LocalResult& result, const LocalOptions& options,
                        const Execution& execution);

}  // namespace normalign::detail
