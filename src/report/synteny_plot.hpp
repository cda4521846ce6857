#pragma once

#include <iosfwd>

#include "report/genomes.hpp"

namespace normalign::detail {

/// Draws each genome as a row of bars, with ribbons between the stretches that align.
void write_synteny_plot(std::ostream& out, const PlotGenomes& all, const PlotOptions& options,
                        const Annotation& annotation, const Execution& execution);

}  // namespace normalign::detail
