#include "terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <string>

namespace normalign::cli {
namespace {

using Clock = std::chrono::steady_clock;

const Clock::time_point process_start = Clock::now();
std::atomic<bool> bar_is_shown = false;
bool results_are_on_terminal = false;

/// The first report of the present stage, from which its speed is measured.
struct StageStart {
  std::string name;
  Clock::time_point time;
  double fraction = 0;
  int number = 0;
};

void write_to_terminal(std::string_view text) {
  // There is nowhere to report a failure of standard error.
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
}

double seconds_since(Clock::time_point time) {
  return std::chrono::duration<double>(Clock::now() - time).count();
}

std::string as_clock(double time) {
  const auto seconds = static_cast<std::int64_t>(time);
  if (seconds < 3600) return fmt::format("{}:{:02}", seconds / 60, seconds % 60);
  return fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

/// Nothing while the stage's speed is unknown, or once all that it counts is done.
std::string time_left(const StageStart& start, double fraction_done) {
  const double elapsed = seconds_since(start.time);
  const double progress = fraction_done - start.fraction;
  if (elapsed < 0.2 || progress < 1e-9 || fraction_done >= 1) return "";
  return ", " + as_clock(std::ceil(elapsed * (1 - fraction_done) / progress)) + " left in it";
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void show_progress(std::string_view stage, double fraction_done) {
  static StageStart start;
  if (stage != start.name || fraction_done < start.fraction) {
    start = {std::string(stage), Clock::now(), fraction_done,
             start.number + (stage != start.name ? 1 : 0)};
  }
  if (seconds_since(process_start) < 1) return;
  // A bar would erase results on their way to the same terminal, even through `head` or `cut`.
  if (stage == "writing" && (seconds_since(start.time) < 0.5 || results_are_on_terminal)) {
    return clear_progress();
  }

  constexpr int kBarWidth = 12;
  const std::string filled(static_cast<std::size_t>(fraction_done * kBarWidth), '#');
  const std::string line = fmt::format(
      "{}  stage {}: {} [{:<{}}] {:.0f}%{}", as_clock(seconds_since(process_start)), start.number,
      stage, filled, kBarWidth, std::floor(100 * fraction_done), time_left(start, fraction_done));
  bar_is_shown = true;
  // The cursor goes back to the margin, so results sent to the same terminal start there.
  write_to_terminal("\r" + line.substr(0, terminal_width() - 1) + "\x1b[K\r");
}

void note_results_on_standard_output() { results_are_on_terminal = isatty(STDOUT_FILENO) != 0; }

void clear_progress() noexcept {
  if (bar_is_shown.exchange(false)) write_to_terminal("\r\x1b[K");
}

void print_message(std::string_view kind, std::string_view message) noexcept {
  clear_progress();
  std::fprintf(stderr, "normalign: %.*s: %.*s\n", static_cast<int>(kind.size()), kind.data(),
               static_cast<int>(message.size()), message.data());
}

}  // namespace normalign::cli
