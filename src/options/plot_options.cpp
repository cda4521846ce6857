#include "normalign/plot.hpp"
#include "options/tables.hpp"
#include "report/dot_plot.hpp"

namespace normalign {

OptionTable options_of(PlotOptions& options) {
  const auto side = [](std::optional<std::int64_t>& member, const char* name, const char* usual) {
    return Option(member, {.name = name,
                           .help = "of the frame, or of each genome's part of it, in pixels",
                           .default_text = usual,
                           .least = detail::kLeastPlotSide,
                           .most = detail::kMostPlotSide});
  };
  OptionTable table;
  detail::add_group(
      table, "Picture",
      {
          {options.kind,
           {{"dots", PlotKind::kDots},
            {"synteny", PlotKind::kSynteny},
            {"conservation", PlotKind::kConservation}},
           {.name = "kind", .help = "which picture"}},
          {options.region,
           {.name = "region",
            .help = "show only this of the target: NAME, NAME:START-END, or an annotated gene",
            .value_name = "TEXT"}},
          {options.min_length,
           {.name = "min-length",
            .help = "leave out alignments of fewer columns",
            .default_text = "0; synteny leaves out rearrangements too short to see"}},
          side(options.width, "width", "600 at most; 900 for the other kinds"),
          side(options.height, "height", "in proportion"),
          {options.title, {.name = "title", .help = "a line above the plot", .value_name = "TEXT"}},
          {options.color,
           {{"auto", PlotColor::kAuto},
            {"score", PlotColor::kScore},
            {"identity", PlotColor::kIdentity},
            {"strand", PlotColor::kStrand}},
           {.name = "color", .help = "what the shade shows"}},
          {options.conserved_from,
           {.name = "conserved-from",
            .help = "percent identity that counts as conserved outside exons",
            .least = 50,
            .most = 100}},
          {options.crop, {.name = "crop", .help = "show only the aligned stretch of each record"}},
          {options.orient,
           {.name = "orient", .help = "turn query records that run against the target"}},
          {options.annotation,
           {.name = "annotation",
            .help = "draw the target's genes, from GFF3, GTF, BED or GenBank",
            .is_input = true}},
          {options.target_label,
           {.name = "target-label",
            .help = "a name for the axis, such as the genome's",
            .value_name = "TEXT"}},
          {options.query_label,
           {.name = "query-label",
            .help = "likewise; for several genomes, names between commas",
            .value_name = "TEXT"}},
      });
  return table;
}

}  // namespace normalign
