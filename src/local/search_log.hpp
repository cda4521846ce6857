#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "local/seeded/seed_bands.hpp"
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

  LocalStats stats;
  std::vector<SeedBand> bands;  ///< On the whole axes, and only if the settings keep them.
  bool warned_of_repeats = false;

 private:
  std::chrono::steady_clock::time_point stage_start_ = std::chrono::steady_clock::now();
};

}  // namespace normalign::detail
