#include "runtime/threads.hpp"

#include <pthread.h>
#include <sched.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <mutex>
#include <string>
#include <vector>

#include "normalign/error.hpp"
#include "runtime/control_group.hpp"
#include "runtime/memory.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kStackBytes = std::size_t{4} << 20U;  // As oneTBB's own workers have.
/// Beside its stack, each thread makes glibc reserve a heap of 64 MiB, and oneTBB a little more.
constexpr double kAddressSpacePerThread = 72 << 20;

/// The size of the team that this thread works in, or 0.
thread_local int present_team_size = 0;

class TeamMembership {
 public:
  explicit TeamMembership(int team_size) : outer_size_(present_team_size) {
    present_team_size = team_size;
  }
  ~TeamMembership() { present_team_size = outer_size_; }
  TeamMembership(const TeamMembership&) = delete;
  TeamMembership& operator=(const TeamMembership&) = delete;

 private:
  int outer_size_;
};

/// Linux often starts a thread on its parent's CPU, and can take 10 ms to move it: a quarter of a
/// BAC pair's time. So a helper starts on any other CPU that its parent may use.
class StartElsewhere {
 public:
  /// On the parent.
  void apply_to(pthread_attr_t& attributes) {
    const int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof allowed_, &allowed_) != 0) return;
    cpu_set_t others = allowed_;
    CPU_CLR(own, &others);
    is_applied_ = CPU_COUNT(&others) > 0 &&
                  pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0;
  }
  /// On the new thread, which is then as free as its parent.
  void release() const {
    if (is_applied_) sched_setaffinity(0, sizeof allowed_, &allowed_);
  }

 private:
  cpu_set_t allowed_{};
  bool is_applied_ = false;
};

/// An arena whose every slot is kept for threads of our own, so oneTBB starts no worker. Its
/// workers would abort the process if one could not start, and would outlive the job, which makes
/// a fork unsafe. A helper that cannot start only leaves more work to the others.
class Team {
 public:
  explicit Team(int size) : size_(size), arena_(size, size), helpers_(size - 1) {
    arena_.initialize();
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  ~Team() {
    {
      const std::lock_guard lock(mutex_);
      is_dismissed_ = true;
    }
    for (int k = 0; k < started_; ++k) helpers_[k].hold = {};
    for (int k = 0; k < started_; ++k) pthread_join(helpers_[k].thread, nullptr);
  }

  void run(const std::function<void()>& job) {
    const TeamMembership membership(size_);
    arena_.execute([&] {
      start_helper();
      job();
    });
  }

 private:
  /// While it waits for its group, a thread runs the arena's tasks, or sleeps if there are none.
  struct Helper {
    Team* team = nullptr;
    pthread_t thread{};
    StartElsewhere start;
    tbb::task_group group;
    tbb::task_handle hold;  ///< A task that never runs; dropping it ends the wait.
  };

  void start_helper() {
    const std::lock_guard lock(mutex_);
    if (is_dismissed_ || started_ == std::ssize(helpers_)) return;
    Helper& helper = helpers_[started_];
    helper.team = this;
    helper.hold = helper.group.defer([] {});
    // A sandbox may refuse the choice of CPU.
    if (create_thread(helper, true) || create_thread(helper, false)) {
      ++started_;
    } else {
      helper.hold = {};
    }
  }

  static bool create_thread(Helper& helper, bool elsewhere) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kStackBytes);
    helper.start = {};
    if (elsewhere) helper.start.apply_to(attributes);
    const bool is_created = pthread_create(&helper.thread, &attributes, help, &helper) == 0;
    pthread_attr_destroy(&attributes);
    return is_created;
  }

  static void* help(void* argument) {
    Helper& helper = *static_cast<Helper*>(argument);
    helper.start.release();
    Team& team = *helper.team;
    const TeamMembership membership(team.size_);
    try {
      team.arena_.execute([&] {
        // Each helper starts the next, so a brief job ends before it has paid for many.
        team.start_helper();
        helper.group.wait();
      });
    } catch (const std::exception&) {
      // No memory to join with. A task's exception never comes here, but goes to its algorithm.
    }
    return nullptr;
  }

  int size_;
  tbb::task_arena arena_;
  std::vector<Helper> helpers_;
  std::mutex mutex_;
  int started_ = 0;
  bool is_dismissed_ = false;
};

/// What the affinity mask, the CPU quota and a host program's own use of oneTBB allow.
int allowed_cores() {
  const std::size_t host_limit =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(
      std::min({static_cast<double>(tbb::this_task_arena::max_concurrency()),
                static_cast<double>(host_limit), std::ceil(control_group_limits().cores)}));
}

/// Helpers may take a quarter of a limited address space, and half of what is left of it.
int threads_that_fit() {
  const double limit = address_space_limit();
  if (limit == kUnlimited) return kMostThreads;
  const double share = std::min(limit / 4, (limit - address_space_in_use()) / 2);
  return static_cast<int>(std::clamp<double>(1 + share / kAddressSpacePerThread, 1, kMostThreads));
}

}  // namespace

int thread_count(const Execution& execution) {
  if (execution.threads < 0 || execution.threads > kMostThreads) {
    throw UsageError("--threads: must be from 0 to " + std::to_string(kMostThreads));
  }
  if (present_team_size > 0) {
    return execution.threads > 0 ? std::min(execution.threads, present_team_size)
                                 : present_team_size;
  }
  return std::min(execution.threads > 0 ? execution.threads : allowed_cores(), threads_that_fit());
}

void run_on_threads(const Execution& execution, const std::function<void()>& job) {
  const int threads = thread_count(execution);
  if (threads == present_team_size) {
    // Isolated, lest a thread that waits in this job take up another of the outer job's tasks.
    tbb::this_task_arena::isolate(job);
    return;
  }
  static std::atomic<bool> has_warned = false;
  if (threads < execution.threads && present_team_size == 0 && execution.on_warning &&
      !has_warned.exchange(true)) {
    execution.on_warning("--threads: using " + std::to_string(threads) + " of " +
                         std::to_string(execution.threads) +
                         ", as more would crowd the address space that ulimit -v allows");
  }
  Team(threads).run(job);
}

}  // namespace normalign::detail
