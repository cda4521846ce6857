#pragma once

#include "io/bytes/line_reader.hpp"
#include "normalign/execution.hpp"
#include "report/traces.hpp"

namespace normalign::detail {

/// Reads any aligner's PAF, skipping blank lines, comments and unmapped queries.
/// Throws InputError, naming the line and the cause.
DotPlot read_paf(LineReader& lines, const Execution& execution = {}, bool keep_cigars = false);

}  // namespace normalign::detail
