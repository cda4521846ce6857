#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace normalign {

enum class Simd { kAuto, kAvx512, kAvx2, kSse4, kNeon, kScalar };

/// How a job runs. Nothing here changes its result.
/// The callbacks may be empty. They may be called from any thread, but never two at once.
struct Execution {
  int threads = 0;          ///< 0 uses every core the process may run on.
  Simd simd = Simd::kAuto;  ///< The instruction set; kAuto is the fastest of this CPU.
  /// Told the stage and how much of it is done, from 0 to 1.
  std::function<void(std::string_view stage, double fraction_done)> on_progress;
  /// Told of doubtful input, and given hints.
  std::function<void(const std::string& message)> on_warning;
  /// Polled while the job runs; true makes it throw Cancelled.
  std::function<bool()> should_stop;
  /// Told that the answer is cut short or approximate. If this is empty, on_warning is told.
  std::function<void(const std::string& message)> on_incomplete;
};

/// The name that `--simd` takes. For kAuto, the name of the set that it picks on this CPU.
std::string_view simd_name(Simd simd = Simd::kAuto);

/// The library's version, as "major.minor.patch".
std::string_view version();

}  // namespace normalign
