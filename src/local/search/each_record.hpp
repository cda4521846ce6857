#pragma once

#include "local/search/search.hpp"

// --per-query under --synteny: each query record gets the chains that it would get alone.
namespace normalign::detail {

bool has_search_for_each_record(const Comparison& comparison, const LocalOptions& options);

/// Several run side by side, and share the comparison's indexes. Use it within run_on_threads().
LocalResult search_each_record(const Comparison& comparison, LocalOptions options,
                               const Execution& execution);

}  // namespace normalign::detail
