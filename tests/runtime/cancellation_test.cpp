// Stops each job in the middle of each stage that it reports, whatever those are called.

#include <gtest/gtest.h>

#include <chrono>
#include <functional>
#include <set>
#include <string>
#include <thread>

#include "local/cases.hpp"
#include "normalign/normalign.hpp"

namespace normalign::cancellation {
namespace {

using Job = std::function<void(const Execution&)>;

std::set<std::string> stages_of(const Job& job, int threads) {
  std::set<std::string> stages;
  job({.threads = threads,
       .on_progress = [&](std::string_view stage, double) { stages.emplace(stage); }});
  return stages;
}

/// A stage's first report comes before its work, so the stop waits for a later one.
void expect_stop_within(const std::string& wanted, const Job& job, int threads) {
  // While one thread waits in a callback, the others could finish the stage.
  const int most_reports = threads == 1 ? 4 : 2;
  int reports = 0;
  bool stops = false;
  Execution execution{.threads = threads, .should_stop = [&] { return stops; }};
  execution.on_progress = [&](std::string_view stage, double fraction) {
    EXPECT_TRUE(!stops || stage == wanted) << "'" << stage << "' began after the stop";
    if (stage != wanted) return;
    stops = ++reports >= most_reports || fraction > 0;
    // Reports are 50 ms apart at least. Outlasting that makes the next poll report, on any machine.
    if (!stops) std::this_thread::sleep_for(std::chrono::milliseconds(55));
  };
  EXPECT_THROW(job(execution), Cancelled)
      << "stage '" << wanted << "' on " << threads << " threads gave " << reports << " reports";
}

void expect_every_stage_to_stop(const Job& job, std::size_t least_stages = 1) {
  for (const int threads : {1, 3}) {
    const std::set<std::string> stages = stages_of(job, threads);
    EXPECT_GE(stages.size(), least_stages);
    for (const std::string& stage : stages) expect_stop_within(stage, job, threads);
  }
}

/// A sequence, and a copy with this many changes per thousand.
std::pair<Sequence, Sequence> homologues(int length, int per_thousand) {
  cases::Generator generate(length);
  const std::string residues = generate.residues(length);
  return {{"t", residues}, {"q", generate.mutated(residues, per_thousand)}};
}

TEST(Cancellation, StopsEachSearchAndLeavesItsIndexSound) {
  const auto pair = cases::Generator(3).related_records(3000);
  const LocalOptions seeded{.length_offset = 200, .threshold = 0.15};
  std::vector<LocalOptions> searches(4, seeded);
  searches[1].exact = true;
  searches[2].fixed_bands = true;
  searches[3].mask = Mask::kResidues;
  for (const LocalOptions& options : searches) {
    const std::vector<Alignment> expected = local(pair.targets, pair.queries, options).alignments;
    ASSERT_FALSE(expected.empty());
    expect_every_stage_to_stop(
        [&](const Execution& execution) {
          const Index index(pair.targets);
          try {
            local(index, pair.queries, options, execution);
          } catch (const Cancelled&) {
            EXPECT_EQ(local(index, pair.queries, options).alignments, expected);
            throw;
          }
        },
        2);
  }
}

TEST(Cancellation, StopsTheUpperTiers) {
  for (const bool exact : {false, true}) {
    const auto pair = homologues(exact ? 3000 : 160'000, 2);
    const LocalOptions options{.length_offset = 100,
                               .threshold = 0.4,
                               .mask = Mask::kResidues,
                               .exact = exact,
                               .max_alignments = 1};
    expect_every_stage_to_stop(
        [&](const Execution& run) { local({pair.first}, {pair.second}, options, run); }, 2);
  }
}

TEST(Cancellation, StopsSelfComparisonBandsAndTune) {
  const auto pair = homologues(1500, 100);
  const Sequences targets{pair.first};
  const Sequences queries{pair.second};
  const Sequences both{pair.first, pair.second};
  const TuneOptions grid{.min_match = {12}, .band_width = {64}, .min_weight = {12}};
  expect_every_stage_to_stop([&](const Execution& run) { local_self(both, {}, run); }, 2);
  expect_every_stage_to_stop([&](const Execution& run) { find_bands(targets, queries, {}, run); });
  expect_every_stage_to_stop([&](const Execution& run) { tune(targets, queries, grid, run); }, 2);
}

TEST(Cancellation, StopsEachGlobalMethod) {
  for (const GlobalMethod method :
       {GlobalMethod::kAuto, GlobalMethod::kNw, GlobalMethod::kFogsaa}) {
    const auto pair = homologues(method == GlobalMethod::kFogsaa ? 1500 : 6000, 200);
    expect_every_stage_to_stop(
        [&](const Execution& run) { global(pair.first, pair.second, {.method = method}, run); });
  }
}

TEST(Cancellation, StopsTheNearOptimalJobs) {
  const auto pair = homologues(80, 200);
  const Sequence& a = pair.first;
  const Sequence& b = pair.second;
  expect_every_stage_to_stop([&](const Execution& run) { cooptimal(a, b, {}, run); });
  expect_every_stage_to_stop([&](const Execution& run) { count_cooptimal(a, b, {}, run); });
  expect_every_stage_to_stop([&](const Execution& run) { blocks(a, b, {.slack = 2.0}, run); });
  expect_every_stage_to_stop([&](const Execution& run) { subopt(a, b, {.max_distance = 3}, run); });
  expect_every_stage_to_stop([&](const Execution& run) { ensemble(a, b, {.samples = 2}, run); }, 2);
}

}  // namespace
}  // namespace normalign::cancellation
