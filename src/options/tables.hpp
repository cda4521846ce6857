#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "core/score_model.hpp"
#include "normalign/options.hpp"

// What the tables share, and what the library itself asks of them.
namespace normalign::detail {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

/// Appends rows under a heading of the help.
void add_group(OptionTable& table, std::string_view group, OptionTable rows);
/// Appends the rows of Scoring.
void add_scores(OptionTable& table, Scoring& scoring, Defaults defaults);

/// Throws UsageError, naming the flag, if a bound number is outside its row's range.
void check_ranges(const OptionTable& table);
template <class Options>
void check_ranges_of(Options copy) {
  check_ranges(options_of(copy));
}

/// Whether the caller chose this option: it is in `given`, or does not hold its default.
bool is_given(const LocalOptions& options, std::string_view name);
/// Sets one option of a preset, as its flag would: ("mask", "residues") or ("best", "true").
void set_unless_given(LocalOptions& options, std::string_view name, const std::string& text);

}  // namespace normalign::detail
