#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "report/axis.hpp"

// Alignments, as every picture sees them.
namespace normalign::detail {

struct PlotRecord {
  std::string name;
  std::int64_t length = 0;
  std::string genome;  ///< Of a query, if its rows have a gn:Z tag.

  friend bool operator==(const PlotRecord&, const PlotRecord&) = default;
};

/// The stretch of one record that alignments cover.
struct AlignedStretch {
  std::int64_t start = std::numeric_limits<std::int64_t>::max();
  std::int64_t end = -1;

  void add(std::int64_t one_end, std::int64_t other_end) {
    start = std::min({start, one_end, other_end});
    end = std::max({end, one_end, other_end});
  }
  /// The whole record, or with `crop` this stretch and a little more.
  [[nodiscard]] AxisRecord shown(const PlotRecord& record, bool crop) const {
    const std::int64_t margin = crop ? (end - start) / 50 : record.length;
    return {record.name, std::max<std::int64_t>(0, start - margin),
            std::min(record.length, end + margin)};
  }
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
  std::int64_t columns = 0;
  bool is_chained = false;
  Cigar cigar;  ///< Only where it was asked for, and tells matches from mismatches.
};

inline std::int64_t target_span(const Trace& trace) {
  return trace.points.back().target - trace.points.front().target;
}

struct DotPlot {
  std::vector<PlotRecord> targets;
  std::vector<PlotRecord> queries;
  std::vector<Trace> traces;
};

/// The line through an alignment's ends and gaps. Without a CIGAR it is straight.
Trace trace_of(const Alignment& alignment, std::int64_t matches, std::int64_t columns);

DotPlot dot_plot_of(std::span<const Alignment> alignments, const Sequences& targets,
                    const Sequences& queries, bool keep_cigars = false);

/// Adds the records whose names are not yet there, and gives the index of each of `more`.
std::vector<std::size_t> add_missing_records(std::vector<PlotRecord>& records,
                                             const std::vector<PlotRecord>& more);

/// Whether both sides seem to be one input: they share records, and none is aligned with itself
/// in place.
bool compares_itself(const DotPlot& plot);

/// Whether the rows are those of a genome map, whose normalized scores mostly tell their lengths.
bool is_genome_map(const DotPlot& plot);

/// The identity at which the shades of a genome map start. A few short, weak rows would otherwise
/// leave all the others one shade.
double lowest_usual_identity(const DotPlot& plot);

}  // namespace normalign::detail
