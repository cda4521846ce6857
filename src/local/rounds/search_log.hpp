#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "local/chain/seed_bands.hpp"
#include "local/plan/plan.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// What a search records of its own work.
class SearchLog {
 public:
  /// Books the time since the last call.
  void end_stage(const std::string& name) {
    const auto now = std::chrono::steady_clock::now();
    auto stage = std::find_if(stats.seconds.begin(), stats.seconds.end(),
                              [&](const auto& entry) { return entry.first == name; });
    if (stage == stats.seconds.end()) stage = stats.seconds.emplace(stage, name, 0.0);
    stage->second += std::chrono::duration<double>(now - stage_start_).count();
    stage_start_ = now;
  }

  /// Books a run of a round. `work` gives the number of alignments that it adds.
  template <class Work>
  void run_round(const Round& round, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    const std::int64_t earlier_seeds = stats.seeds;
    const auto added = static_cast<std::int64_t>(work());
    RoundStats& own = stats.rounds[round.number];
    ++own.runs;
    own.seeds += stats.seeds - earlier_seeds;
    own.alignments += added;
    own.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  LocalStats stats;
  std::vector<SeedBand> bands;  ///< On the whole axes, and only if the plan keeps them.
  bool warned_of_repeats = false;

 private:
  std::chrono::steady_clock::time_point stage_start_ = std::chrono::steady_clock::now();
};

}  // namespace normalign::detail
