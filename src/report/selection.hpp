#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/annotation/annotation.hpp"
#include "report/axis.hpp"
#include "report/traces.hpp"

// The part of the alignments that a picture is asked to show.
namespace normalign::detail {

void drop_short_traces(DotPlot& plot, std::int64_t least_columns);

/// `text` is a record's name, NAME:START-END, or a gene's name, which gives the gene and its
/// flanks. Throws InputError if it is none of these, or more than one gene.
AxisRecord find_region(const std::string& text, const std::vector<PlotRecord>& targets,
                       const Annotation& annotation);

/// The part of a line between two positions of its target, if it has one.
std::optional<Trace> clipped(const Trace& trace, std::int64_t start, std::int64_t end);

/// A stretch of a query that a region of the target aligns with.
struct QueryReach {
  std::size_t query = 0;
  AlignedStretch stretch;
  std::int64_t weight = 0;
};

/// The stretches of the queries that hold the bulk of the weight, in order. Stray repeats, which
/// would take far more room than the region itself, lie outside them.
std::vector<QueryReach> main_reaches(std::vector<QueryReach> reaches, double region_length);

/// The index of the one of `main` that holds `reach`.
std::optional<std::size_t> reach_around(const QueryReach& reach,
                                        const std::vector<QueryReach>& main);

/// The features of each record of an axis.
std::vector<std::vector<const Feature*>> features_along(const PlotAxis& axis,
                                                        const std::vector<PlotRecord>& targets,
                                                        const Annotation& annotation,
                                                        const Execution& execution);

}  // namespace normalign::detail
