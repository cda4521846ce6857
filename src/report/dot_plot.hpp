#pragma once

#include <cstdint>
#include <iosfwd>

#include "io/annotation/annotation.hpp"
#include "normalign/plot.hpp"
#include "report/traces.hpp"

namespace normalign::detail {

constexpr std::int64_t kLeastPlotSide = 100;
constexpr std::int64_t kMostPlotSide = 20000;
/// Of the pictures in which the target only runs across.
constexpr std::int64_t kWidePlotWidth = 900;

/// Draws the records that have an alignment. `annotation` is the one that `options` names.
void write_dot_plot(std::ostream& out, DotPlot plot, const PlotOptions& options,
                    const Annotation& annotation = {}, const Execution& execution = {});

}  // namespace normalign::detail
