#pragma once

#include <string>

#include "command.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"

// The arguments that several commands share, and that belong to no struct of the library.
namespace normalign::cli {

constexpr const char* kStandardStream = "-";

struct Inputs {
  Sequences targets;
  Sequences queries;
  Alphabet alphabet = Alphabet::kAuto;
};

/// TARGET and QUERY.
struct InputArguments {
  std::string target;
  std::string query;  ///< Empty if it is optional and was left out.

  OptionTable options(bool query_required = true);
  /// Reads both files, and gives the hints of check_inputs().
  [[nodiscard]] Inputs read(const Scoring& scoring, const Execution& execution) const;
};

/// --threads, --simd and --quiet.
struct RunArguments {
  Execution chosen;
  bool quiet = false;

  Option quiet_option();
  OptionTable options();
  /// Warnings go to standard error, and so does a progress bar if that is a terminal.
  [[nodiscard]] Execution execution() const;
};

/// -o, for output that is not alignments.
Option output_option(std::string& path);

}  // namespace normalign::cli
