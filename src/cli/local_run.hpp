#pragma once

#include <functional>

#include "cli/local_options.hpp"
#include "local/search.hpp"

namespace normalign::cli {

/// With one input file, that file against itself.
detail::Comparison comparison_of(const LocalArguments& arguments, const Inputs& inputs);

using LocalSolver = std::function<LocalResult(const detail::Comparison&, const Execution&)>;

/// Reads the inputs, calls `solve`, and writes the alignments, report and statistics.
/// No output may replace one of `other_inputs`.
void run_local(LocalArguments& arguments, const LocalSolver& solve,
               const std::vector<std::string>& other_inputs = {});

}  // namespace normalign::cli
