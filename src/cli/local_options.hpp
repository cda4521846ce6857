#pragma once

#include <string>
#include <vector>

#include "cli/common_options.hpp"
#include "normalign/local.hpp"

namespace normalign::cli {

/// What local, bands, tune, part and join share.
struct LocalArguments {
  LocalArguments() { common.format = Format::kPaf; }

  CommonArguments common;
  LocalOptions options;
  std::string report;
};

/// --length-offset, --threshold, --strand and --mask.
std::vector<Option> problem_options(LocalOptions& options);
/// --min-match, --band-width and --min-weight.
std::vector<Option> band_options(LocalOptions& options);
Option fixed_bands_option(LocalOptions& options);
Option max_occurrences_option(LocalOptions& options);

/// Every argument that decides what `local` finds.
void add_search_options(Command& command, LocalArguments& arguments);
/// Every argument that decides how `local` writes it.
void add_result_options(Command& command, LocalArguments& arguments);

/// As read_inputs(), after checking the options, which it completes with the scores.
Inputs read_local_inputs(LocalArguments& arguments, const Execution& execution);

}  // namespace normalign::cli
