#pragma once

#include <string>
#include <vector>

#include "io/annotation/annotation.hpp"
#include "report/axis.hpp"
#include "report/dot_plot.hpp"

namespace normalign::detail {

/// The alignments of one query genome.
struct PlotGenome {
  std::string name;
  std::string source;  ///< What messages call its file.
  DotPlot plot;
  /// Its targets are the queries of the genome before it, and not the first genome's targets.
  bool follows_previous = false;
};

/// Several genomes, and what a picture shows of the target that they start from.
struct PlotGenomes {
  std::vector<PlotGenome> genomes;
  std::vector<PlotRecord> targets;
  std::vector<AxisRecord> shown;
};

/// Adds the genomes of one file: several if its gn:Z tags or PanSN names say so.
void add_genomes(std::vector<PlotGenome>& genomes, PlotGenome file);

/// For a dot plot, which has the records of all genomes on one axis.
void name_queries_by_genome(DotPlot& plot);

/// Names the genomes, finds how they are linked, and applies the options that select.
/// Throws InputError if they have no target in common, and UsageError for a wrong count of labels.
PlotGenomes select_genomes(std::vector<PlotGenome> genomes, const PlotOptions& options,
                           const Annotation& annotation);

}  // namespace normalign::detail
