#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>

#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/monitor.hpp"
#include "runtime/temporary_file.hpp"

namespace normalign::detail {
namespace {

TEST(Monitor, ReportsTheStageAndItsShareDone) {
  std::string last_stage;
  double last_fraction = 0;
  const Execution execution{.on_progress = [&](std::string_view stage, double fraction) {
    last_stage = stage;
    last_fraction = fraction;
  }};
  Monitor monitor(execution);
  monitor.begin_stage("scan", 4);
  EXPECT_EQ(last_stage, "scan");
  monitor.advance(1);
  while (last_fraction == 0) monitor.poll();
  EXPECT_EQ(last_fraction, 0.25);
}

TEST(Monitor, StaysCancelled) {
  int calls = 0;
  const Execution execution{.should_stop = [&] { return ++calls == 1; }};
  Monitor monitor(execution);
  EXPECT_THROW(monitor.poll(), Cancelled);
  EXPECT_THROW(monitor.advance(1), Cancelled);
}

TEST(Memory, RefusesOnlyWhatCannotFit) {
  EXPECT_NO_THROW(require_memory(1e6, "a small job"));
  EXPECT_THROW(require_memory(1e18, "a huge job"), InputError);
}

TEST(TemporaryFile, IsRemovedOnlyWhileGuarded) {
  const std::string path = testing::TempDir() + "normalign_guard_" + std::to_string(getpid());
  ASSERT_EQ(std::fclose(std::fopen(path.c_str(), "w")), 0);
  { const TemporaryFileGuard released(path); }
  remove_temporary_files();
  EXPECT_EQ(access(path.c_str(), F_OK), 0);

  const TemporaryFileGuard guard(path);
  remove_temporary_files();
  EXPECT_NE(access(path.c_str(), F_OK), 0);
}

}  // namespace
}  // namespace normalign::detail
