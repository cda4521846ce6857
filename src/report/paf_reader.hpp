#pragma once

#include "io/bytes/line_reader.hpp"
#include "normalign/execution.hpp"
#include "report/dot_plot.hpp"

namespace normalign::detail {

/// Reads any aligner's PAF, skipping blank lines, comments and unmapped queries.
/// Throws InputError, naming the line and the cause.
DotPlot read_paf(LineReader& lines, const Execution& execution = {});

}  // namespace normalign::detail
