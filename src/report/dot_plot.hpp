#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/annotation/annotation.hpp"
#include "normalign/plot.hpp"

namespace normalign::detail {

struct PlotRecord {
  std::string name;
  std::int64_t length = 0;
};

/// Positions on the forward strand of both records.
struct PlotPoint {
  std::int64_t target = 0;
  std::int64_t query = 0;

  friend bool operator==(const PlotPoint&, const PlotPoint&) = default;
};

/// An alignment as a line.
struct Trace {
  std::size_t target = 0;
  std::size_t query = 0;
  Strand strand = Strand::kPlus;
  std::vector<PlotPoint> points;  ///< At least two, along the target.
  double identity = 0;            ///< In percent.
  std::optional<double> normalized_score;
};

struct DotPlot {
  std::vector<PlotRecord> targets;
  std::vector<PlotRecord> queries;
  std::vector<Trace> traces;
};

/// The line through an alignment's ends and gaps. Without a CIGAR it is straight.
Trace trace_of(const Alignment& alignment, std::int64_t matches, std::int64_t columns);

DotPlot dot_plot_of(std::span<const Alignment> alignments, const Sequences& targets,
                    const Sequences& queries);

constexpr std::int64_t kLeastPlotSide = 100;
constexpr std::int64_t kMostPlotSide = 20000;

/// Throws UsageError for a size out of range.
void check_options(const PlotOptions& options);

/// Draws the records that have an alignment. `annotation` is the one that `options` names.
void write_dot_plot(std::ostream& out, const DotPlot& plot, const PlotOptions& options,
                    const Annotation& annotation = {}, const Execution& execution = {});

}  // namespace normalign::detail
