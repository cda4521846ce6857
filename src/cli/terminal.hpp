#pragma once

#include <string_view>

// Everything the command writes to standard error, so that no message lands in a progress bar.
namespace normalign::cli {

/// Draws the time so far, and the stage's number, share and time left, once the process has run
/// for a second.
void show_progress(std::string_view stage, double fraction_done);

/// If that is a terminal, no bar is drawn while they are written.
void note_results_on_standard_output();

/// Erases the bar if there is one. Safe in a signal handler.
void clear_progress() noexcept;

/// Writes "normalign: KIND: MESSAGE". Allocates nothing, so it works when memory has run out.
void print_message(std::string_view kind, std::string_view message) noexcept;

}  // namespace normalign::cli
