#pragma once

#include <iosfwd>

#include "report/genomes.hpp"

namespace normalign::detail {

/// Draws percent identity along the target, under its genes, with a track for each genome. The
/// traces must have their CIGARs. Throws InputError if a genome is aligned to another target.
void write_conservation_plot(std::ostream& out, const PlotGenomes& all, const PlotOptions& options,
                             const Annotation& annotation, const Execution& execution);

}  // namespace normalign::detail
