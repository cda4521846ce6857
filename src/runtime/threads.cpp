#include "runtime/threads.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <optional>
#include <string>

#include "normalign/error.hpp"

namespace normalign::detail {

int thread_count(const Execution& execution) {
  if (execution.threads < 0 || execution.threads > kMostThreads) {
    throw UsageError("--threads: must be from 0 to " + std::to_string(kMostThreads));
  }
  return execution.threads > 0 ? execution.threads : tbb::this_task_arena::max_concurrency();
}

void run_on_threads(const Execution& execution, const std::function<void()>& job) {
  const int threads = thread_count(execution);
  // The limit is process-wide, so it is only ever raised: other jobs may be running.
  constexpr auto kLimit = tbb::global_control::max_allowed_parallelism;
  std::optional<tbb::global_control> raised_limit;
  if (static_cast<std::size_t>(threads) > tbb::global_control::active_value(kLimit)) {
    raised_limit.emplace(kLimit, threads);
  }
  tbb::task_arena(threads).execute(job);
}

}  // namespace normalign::detail
