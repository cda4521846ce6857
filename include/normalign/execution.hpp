#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace normalign {

enum class Simd { kAuto, kAvx512, kAvx2, kSse4, kNeon, kScalar };

/// How a job runs. Nothing here changes its result.
/// The callbacks may be empty. They may be called from any thread, but never two at once.
struct Execution {
  int threads = 0;  ///< 0 uses every core the process may run on.
  Simd simd = Simd::kAuto;
  std::function<void(std::string_view stage, double fraction_done)> on_progress;
  std::function<void(const std::string& message)> on_warning;
  /// Polled while the job runs; true makes it throw Cancelled.
  std::function<bool()> should_stop;
};

/// The name that `--simd` takes. For kAuto, the name of the best set this CPU has.
std::string_view simd_name(Simd simd = Simd::kAuto);

/// The library's version, as "major.minor.patch".
std::string_view version();

}  // namespace normalign
