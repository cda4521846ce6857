#pragma once

#include <functional>

#include "normalign/execution.hpp"

namespace normalign::detail {

constexpr int kMostThreads = 1024;

/// Execution::threads, with 0 resolved, and no more than fit in the address space or than an
/// enclosing run_on_threads() has. Throws UsageError if it is negative or above kMostThreads.
int thread_count(const Execution& execution);

/// Runs `job` in a TBB arena of that many threads, even where there are fewer cores. All have ended
/// when it returns, so the process may fork; for that, every TBB algorithm must run inside it.
void run_on_threads(const Execution& execution, const std::function<void()>& job);

}  // namespace normalign::detail
