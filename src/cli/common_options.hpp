#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/score_model.hpp"
#include "normalign/execution.hpp"
#include "normalign/output.hpp"
#include "normalign/scoring.hpp"

namespace normalign::cli {

/// The arguments that the aligning commands share.
struct CommonArguments {
  std::string target;
  std::string query;   ///< Empty if it is optional and was left out.
  std::string matrix;  ///< As typed; read_inputs() loads it into `scoring`.
  Scoring scoring;
  std::string output;
  Format format = Format::kText;
  std::string stats;
  std::int64_t threads = 0;
  Simd simd = Simd::kAuto;
  bool quiet = false;

  /// Every file the command reads, for OutputFile to protect.
  [[nodiscard]] std::vector<std::string> input_paths() const;
};

std::vector<Option> input_options(CommonArguments& arguments, bool query_required = true);
/// --match, --mismatch, --gap-open, --gap-extend, --matrix, --alphabet and --soft-mask.
std::vector<Option> score_options(CommonArguments& arguments, detail::Defaults defaults);
/// --threads, --simd and --quiet.
std::vector<Option> run_options(CommonArguments& arguments);
Option output_option(CommonArguments& arguments);
Option format_option(CommonArguments& arguments);
Option stats_option(CommonArguments& arguments);

/// Warnings go to standard error, and so does a progress bar if that is a terminal.
Execution terminal_execution(const CommonArguments& arguments);

struct Inputs {
  Sequences targets;
  Sequences queries;
};

/// Reads both files and the matrix, and says once if the input looks soft-masked but
/// --soft-mask is off.
Inputs read_inputs(CommonArguments& arguments, const Execution& execution);

}  // namespace normalign::cli
