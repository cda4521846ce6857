#include "runtime/threads.hpp"

#include <gtest/gtest.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <string>
#include <thread>
#include <vector>

#include "normalign/error.hpp"
#include "runtime/control_group.hpp"

namespace normalign::detail {
namespace {

/// Whether this many tasks of the present arena come to run at the same time, and all hold.
bool tasks_meet(
    int count, const std::function<bool()>& holds = [] { return true; }) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(5);
  std::atomic<int> arrived = 0;
  std::atomic<bool> met = true;
  tbb::parallel_for(
      0, count,
      [&](int) {
        if (!holds()) met = false;
        for (++arrived; arrived < count && met;) {
          std::this_thread::sleep_for(std::chrono::microseconds(200));
          if (std::chrono::steady_clock::now() > deadline) met = false;
        }
      },
      tbb::simple_partitioner());
  return met;
}

TEST(Threads, AllWorkAndWakeAfterASerialStretch) {
  for (const int threads : {1, 2, 8}) {
    run_on_threads({threads}, [&] {
      EXPECT_EQ(tbb::this_task_arena::max_concurrency(), threads);
      EXPECT_TRUE(tasks_meet(threads));
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      EXPECT_TRUE(tasks_meet(threads));
    });
  }
}

TEST(Threads, MayUseEveryCpuThatTheCallerMay) {
  const auto allowed_cpus = [] {
    cpu_set_t cpus{};
    sched_getaffinity(0, sizeof cpus, &cpus);
    return CPU_COUNT(&cpus);
  };
  const int expected = allowed_cpus();
  run_on_threads({4},
                 [&] { EXPECT_TRUE(tasks_meet(4, [&] { return allowed_cpus() == expected; })); });
}

TEST(Threads, NoneOutlivesItsJobEvenIfThatThrows) {
  static std::atomic<int> alive = 0;
  struct Resident {
    Resident() { ++alive; }
    ~Resident() { --alive; }
  };
  const std::thread::id caller = std::this_thread::get_id();
  const auto task = [&](int index) {
    if (std::this_thread::get_id() != caller) thread_local const Resident resident;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    if (index == 63) throw Cancelled();
  };
  for (int round = 0; round < 30; ++round) {
    EXPECT_THROW(run_on_threads({8}, [&] { tbb::parallel_for(0, 64, task); }), Cancelled);
    EXPECT_EQ(alive, 0);
  }
}

TEST(Threads, ForkedChildHasThemAll) {
  for (int round = 0; round < 50 && !HasFailure(); ++round) {
    run_on_threads({8}, [] { tbb::parallel_for(0, 1000, [](int) { std::this_thread::yield(); }); });
    const pid_t child = fork();
    if (child == 0) run_on_threads({4}, [] { _exit(tasks_meet(4) ? 0 : 1); });
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
  }
}

TEST(Threads, JobFinishesWhereNoneCanStart) {
  const pid_t child = fork();
  if (child == 0) {
    // The limit on processes, which counts threads, does not bind root.
    constexpr uid_t kNobody = 65534;
    const rlimit none{0, 0};
    if ((getuid() == 0 && setuid(kNobody) != 0) || setrlimit(RLIMIT_NPROC, &none) != 0) _exit(2);
    std::atomic<int> finished = 0;
    run_on_threads({8}, [&] { tbb::parallel_for(0, 1000, [&](int) { ++finished; }); });
    _exit(finished == 1000 ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  if (WEXITSTATUS(status) == 2) GTEST_SKIP() << "cannot limit the number of processes here";
  EXPECT_EQ(status, 0);
}

TEST(Threads, JobsNestAndRunSideBySide) {
  std::atomic<int> finished = 0;
  const auto inner_job = [&](int index) {
    const int asked = index % 6;
    run_on_threads({asked}, [&] {
      EXPECT_EQ(tbb::this_task_arena::max_concurrency(), asked == 0 ? 3 : std::min(asked, 3));
      tbb::parallel_for(0, 10, [&](int) { ++finished; });
    });
  };
  {
    std::vector<std::jthread> callers(3);
    for (std::jthread& caller : callers)
      caller =
          std::jthread([&] { run_on_threads({3}, [&] { tbb::parallel_for(0, 12, inner_job); }); });
  }
  EXPECT_EQ(finished, 3 * 12 * 10);
}

TEST(Threads, CountIsCheckedAndItsDefaultKeepsToTheHostsLimit) {
  EXPECT_THROW(thread_count({-1}), UsageError);
  EXPECT_THROW(thread_count({kMostThreads + 1}), UsageError);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
  EXPECT_EQ(thread_count({}), 1);
}

/// The limits on a machine that has these files under /sys/fs/cgroup.
ControlGroupLimits limits_with(const std::string& groups,
                               const std::map<std::string, std::string>& files) {
  const std::filesystem::path root =
      testing::TempDir() + "normalign_groups_" + std::to_string(getpid());
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  };
  write("proc/self/cgroup", groups);
  for (const auto& [name, text] : files) write("sys/fs/cgroup/" + name, text);
  const ControlGroupLimits limits = read_control_group_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST(ControlGroup, Version2TakesTheTightestAncestor) {
  const ControlGroupLimits limits =
      limits_with("0::/jobs/7/step", {{"jobs/cpu.max", "800000 100000"},
                                      {"jobs/7/cpu.max", "125000 50000"},
                                      {"jobs/7/step/cpu.max", "max 100000"},
                                      {"jobs/8/cpu.max", "1000 100000"},
                                      {"jobs/memory.max", "4096"},
                                      {"jobs/7/memory.max", "max"}});
  EXPECT_EQ(limits.cores, 2.5);
  EXPECT_EQ(limits.memory_bytes, 4096);
}

TEST(ControlGroup, Version1InAContainerThatSeesOnlyItsOwnGroup) {
  const ControlGroupLimits limits =
      limits_with("5:cpuset:/other\n4:memory:/pod:a\n3:cpu,cpuacct:/pod:a\n0::/",
                  {{"cpu/cpu.cfs_quota_us", "50000"},
                   {"cpu/cpu.cfs_period_us", "100000"},
                   {"cpu/other/cpu.cfs_quota_us", "1000"},
                   {"cpu/other/cpu.cfs_period_us", "100000"},
                   {"memory/memory.limit_in_bytes", "8192"}});
  EXPECT_EQ(limits.cores, 0.5);
  EXPECT_EQ(limits.memory_bytes, 8192);
}

TEST(ControlGroup, NoQuotaIsNoLimit) {
  const ControlGroupLimits limits = limits_with(
      "1:cpu:/\n0::/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.cores, kUnlimited);
  EXPECT_EQ(limits.memory_bytes, kUnlimited);
}

}  // namespace
}  // namespace normalign::detail
