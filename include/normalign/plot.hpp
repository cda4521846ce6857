#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "normalign/bands.hpp"
#include "normalign/local.hpp"

namespace normalign {

/// What the shade of an alignment shows. Its hue always shows the strand.
enum class PlotColor {
  /// kIdentity for a genome map (alignments in chains), or if a normalized score is missing; and
  /// else kScore.
  kAuto,
  kScore,     ///< The normalized score.
  kIdentity,  ///< Matches as a share of alignment columns.
  kStrand,    ///< Nothing: one shade a strand.
};

/// Which picture is drawn.
enum class PlotKind {
  kDots,          ///< The target across and the query up.
  kSynteny,       ///< Ribbons between the chromosomes of two or more genomes.
  kConservation,  ///< Percent identity along the target, with a track for each query genome.
};

/// Each member is the flag of the same name.
struct PlotOptions {
  /// The size of the frame in pixels, from 100 to 20000. One left unset follows the sequences.
  std::optional<std::int64_t> width;
  std::optional<std::int64_t> height;  ///< Likewise.
  std::string title;                   ///< A line above the plot.
  PlotColor color = PlotColor::kAuto;  ///< What the shade shows.
  bool crop = false;                   ///< Shows only the aligned stretch of each record.
  /// A GFF3, GTF, BED, GenBank or EMBL file of the target's features, to draw under the frame.
  std::string annotation;
  /// Draws each query record backwards that aligns mostly to the minus strand.
  bool orient = false;
  /// What the axes call the two inputs, such as the names of their files.
  std::string target_label;
  std::string query_label;          ///< Likewise; for several genomes, their names between commas.
  PlotKind kind = PlotKind::kDots;  ///< The picture.
  /// The part of the target to show: a record's name, "NAME:START-END" (1-based, inclusive), or
  /// the name of a gene in `annotation`.
  std::string region;
  /// Leaves out alignments of fewer columns. If unset, only kSynteny leaves any out, and says so.
  std::optional<std::int64_t> min_length;
  /// The percent identity from which kConservation colours a stretch outside exons.
  double conserved_from = 70;
};

/// What the report shows besides the result.
struct ReportOptions {
  std::string annotation;  ///< A GFF3, GTF, BED, GenBank or EMBL file of the target's features.
  /// What the page calls the two inputs, such as the names of their files.
  std::string target_label;
  std::string query_label;  ///< Likewise.
  /// The figures that the page opens with, each a label and its value: {"ANI", "98.7%"}.
  std::vector<std::pair<std::string, std::string>> figures;
};

/// Writes an SVG picture of a PAF file from any aligner: a path, or "-" for standard input.
/// Throws InputError, naming the line, if the file is not PAF, or if the stream fails.
void plot(std::ostream& out, const std::string& paf_path, const PlotOptions& options = {},
          const Execution& execution = {});

/// The same for a file for each query genome, which a dot plot cannot show. Each has the first
/// file's target or, for PlotKind::kSynteny, the query of the file before it.
void plot_paf_files(std::ostream& out, std::span<const std::string> paf_paths,
                    const PlotOptions& options, const Execution& execution = {});

/// The same for PAF that is in memory.
void plot_paf_text(std::ostream& out, const std::string& paf, const PlotOptions& options = {},
                   const Execution& execution = {});

/// The same for alignments of these sequences.
void plot(std::ostream& out, std::span<const Alignment> alignments, const Sequences& targets,
          const Sequences& queries, const PlotOptions& options = {},
          const Execution& execution = {});

/// Writes one self-contained HTML page for exploring a result. `bands` may be empty.
/// Throws InputError if the stream fails.
void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries);

/// The same, with genes and the inputs' names. Throws InputError for a faulty annotation.
void write_report(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                  const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                  const Execution& execution = {});

}  // namespace normalign
