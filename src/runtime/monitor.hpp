#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/execution.hpp"

namespace normalign::detail {

/// A job's thread-safe line to the callbacks of its Execution.
class Monitor {
 public:
  explicit Monitor(const Execution& execution) : execution_(execution) {}

  /// Starts a stage of `total` units of work. Not to be called while tasks run.
  void begin_stage(std::string_view name, std::int64_t total);
  /// Counts finished work, then polls.
  void advance(std::int64_t done);
  /// Throws Cancelled if the caller asked to stop. Cheap enough to call every few microseconds:
  /// the callbacks are reached about twenty times a second, and on the first call.
  void poll();
  void warn(const std::string& message);
  /// Says that the answer is cut short or approximate, which --quiet does not hide.
  void warn_incomplete(const std::string& message);

 private:
  const Execution& execution_;
  std::mutex callback_mutex_;
  std::string stage_;
  std::vector<std::string> reported_stages_;
  std::int64_t total_ = 0;
  std::atomic<std::int64_t> done_ = 0;
  std::atomic<std::int64_t> next_report_nanoseconds_ = 0;
  std::atomic<bool> stopped_ = false;
};

}  // namespace normalign::detail
