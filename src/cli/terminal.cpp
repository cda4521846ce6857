#include "terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>

namespace normalign::cli {
namespace {

using Clock = std::chrono::steady_clock;

const Clock::time_point process_start = Clock::now();
std::atomic<bool> bar_is_shown = false;

/// The first report of the present stage, from which its speed is measured.
struct StageStart {
  std::string name;
  Clock::time_point time;
  double fraction = 0;
};

void write_to_terminal(std::string_view text) {
  // There is nowhere to report a failure of standard error.
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
}

std::string time_left(const StageStart& start, double fraction_done) {
  const double elapsed = std::chrono::duration<double>(Clock::now() - start.time).count();
  const double progress = fraction_done - start.fraction;
  if (elapsed < 0.2 || progress < 1e-9) return "";
  const auto seconds = std::llround(std::ceil(elapsed * (1 - fraction_done) / progress));
  if (seconds < 60) return fmt::format("{} s left", seconds);
  if (seconds < 3600) return fmt::format("{} min {:02} s left", seconds / 60, seconds % 60);
  return fmt::format("{} h {:02} min left", seconds / 3600, seconds / 60 % 60);
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void show_progress(std::string_view stage, double fraction_done) {
  static StageStart start;
  if (stage != start.name || fraction_done < start.fraction) {
    start = {std::string(stage), Clock::now(), fraction_done};
  }
  if (Clock::now() - process_start < std::chrono::seconds(1)) return;

  constexpr int kBarWidth = 24;
  const std::string filled(static_cast<std::size_t>(fraction_done * kBarWidth), '#');
  const std::string line = fmt::format("{} [{:<{}}] {:3.0f}%  {}", stage, filled, kBarWidth,
                                       100 * fraction_done, time_left(start, fraction_done));
  bar_is_shown = true;
  // The cursor goes back to the margin, so results sent to the same terminal start there.
  write_to_terminal("\r" + line.substr(0, terminal_width() - 1) + "\x1b[K\r");
}

void clear_progress() noexcept {
  if (bar_is_shown.exchange(false)) write_to_terminal("\r\x1b[K");
}

void print_message(std::string_view kind, std::string_view message) noexcept {
  clear_progress();
  std::fprintf(stderr, "normalign: %.*s: %.*s\n", static_cast<int>(kind.size()), kind.data(),
               static_cast<int>(message.size()), message.data());
}

}  // namespace normalign::cli
