#include "report/conservation_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/error.hpp"
#include "report/gene_track.hpp"
#include "report/identity_profile.hpp"
#include "report/record_names.hpp"
#include "report/selection.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {
namespace {

constexpr double kLeastShownIdentity = 50;
constexpr double kTrackSpacing = 16;
constexpr double kPercentRoom = 36;
constexpr double kConservationKeyHeight = 26;

/// By SiteKind, and then for what is not conserved.
constexpr std::array kSiteColors{kCodingColor, kExonColor, kConservedColor, kUnconservedColor};
using ColorsInUse = std::array<bool, kSiteColors.size()>;

void draw_identity(Svg& svg, const PixelBox& box,
                   const std::vector<std::optional<PixelIdentity>>& profile, double conserved_from,
                   ColorsInUse& in_use) {
  const auto y_of = [&](double percent) {
    return box.bottom() -
           box.height * (percent - kLeastShownIdentity) / (100 - kLeastShownIdentity);
  };
  for (const int percent : {50, 75, 100}) {
    svg.line(box.left, y_of(percent), box.right(), y_of(percent), "#d5d9de");
    svg.text(box.left - 5, y_of(percent) + 4, fmt::format("{}%", percent), {11, TextAnchor::kEnd});
  }
  const auto color_at = [&](std::size_t pixel) -> std::optional<std::size_t> {
    if (pixel >= profile.size()) return std::nullopt;
    const std::optional<PixelIdentity>& here = profile[pixel];
    if (!here) return std::nullopt;
    // The slack keeps a sum's rounding from deciding a window that is exactly at the limit.
    const bool weak = here->kind == SiteKind::kNoncoding && here->percent + 1e-6 < conserved_from;
    return weak ? kSiteColors.size() - 1 : static_cast<std::size_t>(here->kind);
  };
  std::array<std::string, kSiteColors.size()> paths;
  for (std::size_t pixel = 0; pixel < profile.size(); ++pixel) {
    const std::optional<std::size_t> color = color_at(pixel);
    if (!color) continue;
    std::string& path = paths[*color];
    if (pixel == 0 || color_at(pixel - 1) != color) {
      path += fmt::format("M{:g} {:g}", box.left + static_cast<double>(pixel), box.bottom());
    }
    const double percent = profile[pixel].value_or(PixelIdentity{}).percent;
    path += fmt::format("V{:.1f}h1", std::min(y_of(percent), box.bottom() - 1.5));
    if (color_at(pixel + 1) != color) path += fmt::format("V{:g}z", box.bottom());
  }
  svg.markup("<g class=\"identity\">\n");
  for (std::size_t color = 0; color < paths.size(); ++color) {
    if (paths[color].empty()) continue;
    svg.markup(fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", kSiteColors[color], paths[color]));
    in_use[color] = true;
  }
  svg.markup("</g>\n");
  svg.line(box.left, box.top, box.left, box.bottom(), kInk);
  svg.line(box.left, box.bottom(), box.right(), box.bottom(), kInk);
}

/// The words claim no more than the annotation says.
std::vector<KeyEntry> conservation_key(const ColorsInUse& in_use, const GeneTrack& genes,
                                       const Annotation& annotation, double conserved_from) {
  const bool marks_coding = std::ranges::any_of(
      annotation.features, [](const Feature& feature) { return !feature.coding.empty(); });
  const std::string_view elsewhere = annotation.features.empty() ? "" : " elsewhere";
  const std::array<std::string, kSiteColors.size()> names{
      "Coding", marks_coding ? "UTR or RNA" : "Annotated",
      fmt::format("Conserved{}", marks_coding ? " non-coding" : elsewhere),
      fmt::format("Under {:g}%", conserved_from)};
  const std::vector<KeyEntry> of_genes = genes.key();
  const auto in_genes = [&](std::string_view color) {
    return std::ranges::find(of_genes, color, &KeyEntry::color);
  };
  std::vector<KeyEntry> entries;
  for (std::size_t color = 0; color < names.size(); ++color) {
    if (in_use[color] || in_genes(kSiteColors[color]) != of_genes.end()) {
      entries.push_back({kSiteColors[color], names[color]});
    }
  }
  entries.insert(entries.end(), in_genes(kOtherFeatureColor), of_genes.end());
  return entries;
}

void check_for_conservation(const PlotGenome& genome, const Execution& execution) {
  if (genome.follows_previous) {
    throw InputError(genome.source + ": --kind conservation needs every file to have one target");
  }
  const auto flat = std::ranges::count_if(genome.plot.traces,
                                          [](const Trace& trace) { return trace.cigar.empty(); });
  if (flat == 0) return;
  Monitor(execution).warn(fmt::format(
      "{}: drew {} alignment(s) at their mean identity, for want of a CIGAR with = and X; leave "
      "out --m-cigar, or give minimap2 -c --eqx",
      genome.source, flat));
}

}  // namespace

void write_conservation_plot(std::ostream& out, const PlotGenomes& all, const PlotOptions& options,
                             const Annotation& annotation, const Execution& execution) {
  double name_room = 0;
  for (const PlotGenome& genome : all.genomes) {
    check_for_conservation(genome, execution);
    name_room = std::max(name_room, genome_name_room(genome.name));
  }
  const PlotAxis axis({"Target", options.target_label}, all.shown);
  const auto features = features_along(axis, all.targets, annotation, execution);
  const auto pixels = static_cast<std::size_t>(options.width.value_or(kWidePlotWidth));
  const auto height =
      static_cast<double>(options.height.value_or(all.genomes.size() == 1 ? 120 : 70));
  PixelBox frame{
      name_room + kPercentRoom, 0, static_cast<double>(pixels),
      static_cast<double>(all.genomes.size()) * (height + kTrackSpacing) - kTrackSpacing};
  const GeneTrack genes(axis, features, frame);
  const double genes_top = heading_height(options.title);
  frame.top = genes_top + genes.height() + 6 + record_name_margin(axis, frame.width);

  const double right = frame.right() + 30;
  const double key_top = frame.bottom() + kAxisMarginBottom;
  Svg svg(right, key_top + kConservationKeyHeight);
  draw_heading(svg, options.title, frame.left, right);
  genes.draw(svg, genes_top);
  ColorsInUse in_use{};
  PixelBox track{frame.left, frame.top, frame.width, height};
  for (const PlotGenome& genome : all.genomes) {
    draw_identity(svg, track, identity_profile(genome.plot, axis, features, pixels),
                  options.conserved_from, in_use);
    const bool is_named = all.genomes.size() > 1 || !options.query_label.empty();
    draw_genome_name(svg, is_named ? genome.name : "Identity", name_room,
                     track.top + height / 2 + 4);
    track.top += height + kTrackSpacing;
  }
  draw_horizontal_axis(svg, frame, axis);
  draw_key_line(svg, frame.left, key_top + 12,
                conservation_key(in_use, genes, annotation, options.conserved_from));
  if (in_use == ColorsInUse{}) {
    svg.text(frame.left + frame.width / 2, frame.top + height / 3, "No alignments", {14});
  }
  svg.write(out);
}

}  // namespace normalign::detail
