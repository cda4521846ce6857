#include "runtime/monitor.hpp"

#include <algorithm>
#include <chrono>

#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kNanosecondsBetweenReports = 50'000'000;

std::int64_t now_nanoseconds() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

void Monitor::begin_stage(std::string_view name, std::int64_t total) {
  {
    const std::lock_guard lock(callback_mutex_);
    stage_ = name;
    total_ = total;
    done_ = 0;
    // However brief, a stage is reported once; one that recurs for each record must not flood.
    if (execution_.on_progress && std::find(reported_stages_.begin(), reported_stages_.end(),
                                            name) == reported_stages_.end()) {
      reported_stages_.emplace_back(name);
      next_report_nanoseconds_ = 0;
    }
  }
  poll();
}

void Monitor::advance(std::int64_t done) {
  done_.fetch_add(done, std::memory_order_relaxed);
  poll();
}

void Monitor::poll() {
  if (!execution_.on_progress && !execution_.should_stop) return;
  if (stopped_) throw Cancelled();
  const std::int64_t now = now_nanoseconds();
  if (now < next_report_nanoseconds_.load(std::memory_order_relaxed)) return;

  // A thread that finds another reporting goes back to work.
  const std::unique_lock lock(callback_mutex_, std::try_to_lock);
  if (!lock) return;
  next_report_nanoseconds_ = now + kNanosecondsBetweenReports;
  if (execution_.on_progress && !stage_.empty()) {
    const double fraction =
        total_ > 0 ? static_cast<double>(done_) / static_cast<double>(total_) : 0.0;
    execution_.on_progress(stage_, std::clamp(fraction, 0.0, 1.0));
  }
  if (execution_.should_stop && execution_.should_stop()) {
    stopped_ = true;
    throw Cancelled();
  }
}

void Monitor::warn(const std::string& message) {
  const std::lock_guard lock(callback_mutex_);
  if (execution_.on_warning) execution_.on_warning(message);
}

void Monitor::warn_incomplete(const std::string& message) {
  if (!execution_.on_incomplete) return warn(message);
  const std::lock_guard lock(callback_mutex_);
  execution_.on_incomplete(message);
}

}  // namespace normalign::detail
