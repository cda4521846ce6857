#pragma once

#include <functional>

#include "normalign/execution.hpp"

namespace normalign::detail {

/// Execution::threads, with 0 resolved. Throws UsageError if it is negative.
int thread_count(const Execution& execution);

/// Runs `job` in a TBB arena of that many threads, even where there are fewer cores.
void run_on_threads(const Execution& execution, const std::function<void()>& job);

}  // namespace normalign::detail
