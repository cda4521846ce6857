#include "report/synteny_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "report/gene_track.hpp"
#include "report/record_names.hpp"
#include "report/ribbons.hpp"
#include "report/selection.hpp"

namespace normalign::detail {
namespace {

constexpr double kBarHeight = 7;
constexpr double kTickRoom = 18;
constexpr double kSectionSpacing = 12;
constexpr double kSyntenyKeyHeight = 34;
constexpr double kNoteHeight = 16;
constexpr std::string_view kTargetBarColor = "#2b3a55";
constexpr std::string_view kQueryBarColor = "#6f86ad";

struct BlockStyle {
  std::string_view name;
  std::string_view color;
};

/// By BlockKind. The colours are Okabe and Ito's, which colour-blind readers tell apart.
constexpr std::array<BlockStyle, 4> kBlockStyles{{{"Syntenic", "#c9cdd3"},
                                                  {"Duplication", "#56b4e9"},
                                                  {"Translocation", "#009e73"},
                                                  {"Inversion", "#e69f00"}}};

std::string length_in_words(double residues) {
  if (residues >= 1e6) return fmt::format("{:g} Mb", residues / 1e6);
  return residues >= 1e3 ? fmt::format("{:g} kb", residues / 1e3)
                         : fmt::format("{:g} bp", residues);
}

/// Bars are set apart by about a hundredth of their length, or less if there are many.
PlotAxis row_of_bars(std::vector<AxisRecord> bars) {
  const double length = PlotAxis({}, bars).length();
  const double gap = length * std::min(0.008, 0.15 / static_cast<double>(bars.size() + 1));
  return {{}, std::move(bars), gap};
}

/// A genome's ribbons, between its target's bars and its own.
struct SyntenySection {
  const PlotGenome* genome;
  PlotAxis upper;
  PlotAxis lower;
  RibbonRow row;
};

class SyntenyPlot {
 public:
  SyntenyPlot(const PlotGenomes& all, const PlotOptions& options)
      : options_(options),
        target_(row_of_bars(all.shown)),
        target_name_(options.target_label.empty() ? "Target" : options.target_label),
        width_(static_cast<double>(options.width.value_or(kWidePlotWidth))),
        longest_(target_.length()),
        left_(genome_name_room(target_name_)) {
    constexpr std::size_t kMostHairlines = 20;
    std::vector<SyntenyMap> maps;
    for (const PlotGenome& genome : all.genomes) {
      maps.push_back(synteny_map(genome.plot));
      left_ = std::max(left_, genome_name_room(genome.name));
    }
    // A few rearrangements thinner than a pixel are worth a line each; a thicket of them is not.
    const double per_pixel = target_.length() / width_;
    if (!options.min_length) shortest_ = round_step(std::max(1.0, per_pixel / 15));
    while (lay_out(all, maps) > kMostHairlines && !options.min_length) {
      shortest_ = round_step(shortest_ + 1);
    }
    for (const SyntenySection& section : sections_) {
      longest_ = std::max(longest_, section.lower.length());
    }
    const double usual = std::max(70.0, 190 / std::sqrt(static_cast<double>(sections_.size())));
    ribbon_height_ = options.height ? static_cast<double>(*options.height) : std::round(usual);
  }

  [[nodiscard]] const PlotAxis& target() const { return target_; }

  void write(std::ostream& out, const std::vector<std::vector<const Feature*>>& features) const {
    const GeneTrack genes(target_, features, bars_box(target_, 0));
    const double right = left_ + width_ + (genes.key().empty() ? 44 : kGeneKeyWidth);
    const double genes_top = heading_height(options_.title);
    const double top = genes_top + genes.height() + caption_height(target_);
    const std::vector<std::string> notes = left_out();
    double bottom = top;
    for (const SyntenySection& section : sections_) bottom += height_of(section);

    Svg svg(right, bottom + kSyntenyKeyHeight + kNoteHeight * static_cast<double>(notes.size()));
    draw_heading(svg, options_.title, left_, right);
    genes.draw(svg, genes_top);
    genes.draw_key(svg, left_ + width_ + 18, genes_top);
    draw_captions(svg, target_, top, FrameEdge::kTop);
    double y = top;
    for (const SyntenySection& section : sections_) {
      draw_section(svg, section, y);
      y += height_of(section);
    }
    draw_key(svg, bottom + 14);
    for (const std::string& note : notes) {
      svg.text(left_, (y += kNoteHeight) + kSyntenyKeyHeight - 10, note, {11, TextAnchor::kStart});
    }
    svg.write(out);
  }

 private:
  /// Makes the sections anew, and gives the most thin blocks that one has.
  std::size_t lay_out(const PlotGenomes& all, const std::vector<SyntenyMap>& maps) {
    const RibbonLimits limits{std::llround(target_.length() / width_), std::llround(shortest_),
                              options_.crop || !options_.region.empty()};
    sections_.clear();
    std::size_t most_thin = 0;
    for (const PlotGenome& genome : all.genomes) {
      PlotAxis upper = genome.follows_previous ? sections_.back().lower : target_;
      RibbonRow row = ribbons_from(upper, genome.plot, maps[sections_.size()], limits);
      PlotAxis lower = row_of_bars(row.bars);
      most_thin = std::max(most_thin, row.thin_blocks);
      sections_.push_back({&genome, std::move(upper), std::move(lower), std::move(row)});
    }
    return most_thin;
  }

  /// All rows have one scale.
  [[nodiscard]] PixelBox bars_box(const PlotAxis& axis, double top) const {
    const double width = width_ * axis.length() / longest_;
    return {left_ + (width_ - width) / 2, top, width, kBarHeight};
  }

  static bool has_ticks(const PlotAxis& axis) {
    return !axis.records().empty() && axis.records().size() <= 4;
  }

  [[nodiscard]] double caption_height(const PlotAxis& axis) const {
    return RecordNames(axis, bars_box(axis, 0).width).margin() + (has_ticks(axis) ? kTickRoom : 0);
  }

  [[nodiscard]] double height_of(const SyntenySection& section) const {
    return 2 * kBarHeight + ribbon_height_ + caption_height(section.lower) + kSectionSpacing;
  }

  void draw_captions(Svg& svg, const PlotAxis& axis, double top, FrameEdge edge) const {
    PixelBox box = bars_box(axis, top);
    if (has_ticks(axis)) {
      draw_ruler(svg, box, axis, edge == FrameEdge::kTop);
      box.top += edge == FrameEdge::kTop ? -kTickRoom : kTickRoom;
    }
    RecordNames(axis, box.width).draw(svg, box, edge);
  }

  void draw_bars(Svg& svg, const PlotAxis& axis, double top, std::string_view color) const {
    const PixelBox box = bars_box(axis, top);
    for (std::size_t index = 0; index < axis.records().size(); ++index) {
      const auto [from, to] = axis.extent(index);
      svg.fill_box(
          {box.left + from * box.width, top, std::max(0.5, (to - from) * box.width), kBarHeight},
          color);
    }
  }

  [[nodiscard]] std::string outline_of(const Ribbon& ribbon, const SyntenySection& section,
                                       double top) const {
    // A rearrangement must show, however short.
    const double thinnest = ribbon.kind == BlockKind::kSyntenic ? 0.1 : 0.8;
    const auto edge = [&](const PlotAxis& axis, std::size_t bar, std::int64_t first,
                          std::int64_t last) {
      const PixelBox box = bars_box(axis, 0);
      const double from = box.left + box.width * axis.fraction(bar, first);
      const double to = box.left + box.width * axis.fraction(bar, last);
      const double more = std::copysign(std::max(0.0, thinnest - std::abs(to - from)), to - from);
      return std::pair(from - more / 2, to + more / 2);
    };
    const auto [a, b] = edge(section.upper, ribbon.upper, ribbon.first.target, ribbon.last.target);
    auto [c, d] = edge(section.lower, ribbon.lower, ribbon.first.query, ribbon.last.query);
    // A twisted hairline would vanish in its middle.
    if (std::abs(b - a) < 2 && (a < b) != (c < d)) std::swap(c, d);
    return fmt::format(
        "M{0:.1f} {4:g}C{0:.1f} {5:g} {2:.1f} {5:g} {2:.1f} {6:g}H{3:.1f}"
        "C{3:.1f} {5:g} {1:.1f} {5:g} {1:.1f} {4:g}z",
        a, b, c, d, top, top + ribbon_height_ / 2, top + ribbon_height_);
  }

  void draw_section(Svg& svg, const SyntenySection& section, double top) const {
    const double ribbons_top = top + kBarHeight;
    const double lower_top = ribbons_top + ribbon_height_;
    for (std::size_t kind = 0; kind < kBlockStyles.size(); ++kind) {
      std::string paths;
      for (const Ribbon& ribbon : section.row.ribbons) {
        if (static_cast<std::size_t>(ribbon.kind) != kind) continue;
        paths += fmt::format("<path d=\"{}\"/>\n", outline_of(ribbon, section, ribbons_top));
      }
      if (paths.empty()) continue;
      svg.markup(fmt::format("<g class=\"{}\" fill=\"{}\" fill-opacity=\"0.8\">\n{}</g>\n",
                             kBlockStyles[kind].name, kBlockStyles[kind].color, paths));
    }
    const bool follows = section.genome->follows_previous;
    draw_bars(svg, section.upper, top, follows ? kQueryBarColor : kTargetBarColor);
    draw_bars(svg, section.lower, lower_top, kQueryBarColor);
    draw_genome_name(svg, follows ? (&section - 1)->genome->name : target_name_, left_, top + 8);
    draw_genome_name(svg, section.genome->name, left_, lower_top + 8);
    draw_captions(svg, section.lower, lower_top, FrameEdge::kBottom);
    if (section.row.ribbons.empty()) {
      svg.text(left_ + width_ / 2, ribbons_top + ribbon_height_ / 2, "No alignments", {14});
    }
  }

  void draw_key(Svg& svg, double y) const {
    std::vector<KeyEntry> entries;
    for (const BlockKind kind : {BlockKind::kSyntenic, BlockKind::kInversion,
                                 BlockKind::kTranslocation, BlockKind::kDuplication}) {
      const auto has_it = [&](const SyntenySection& section) {
        return std::ranges::count(section.row.ribbons, kind, &Ribbon::kind) > 0;
      };
      const auto& [name, color] = kBlockStyles[static_cast<std::size_t>(kind)];
      if (std::ranges::any_of(sections_, has_it)) entries.push_back({color, std::string(name)});
    }
    draw_key_line(svg, left_, y, entries);
    if (target_.records().empty()) return;
    const double length = round_step(std::max(1.0, longest_ / 20));
    const double start = left_ + width_ * (1 - length / longest_);
    svg.fill_box({start, y - 5, left_ + width_ - start, 2}, kInk);
    svg.text(start - 6, y, length_in_words(length), {12, TextAnchor::kEnd});
  }

  [[nodiscard]] std::vector<std::string> left_out() const {
    std::size_t too_short = 0;
    std::size_t astray = 0;
    for (const SyntenySection& section : sections_) {
      too_short += section.row.short_blocks;
      astray += section.row.astray_blocks;
    }
    std::vector<std::string> notes;
    if (too_short > 0) {
      notes.push_back(fmt::format("Not drawn: {} rearranged block{} of under {}.", too_short,
                                  too_short == 1 ? "" : "s", length_in_words(shortest_)));
    }
    if (astray > 0) {
      notes.push_back(fmt::format("Not drawn: {} small block{} from elsewhere in the query.",
                                  astray, astray == 1 ? "" : "s"));
    }
    return notes;
  }

  const PlotOptions& options_;
  PlotAxis target_;
  std::string target_name_;
  std::vector<SyntenySection> sections_;
  double width_;
  double longest_;  ///< Of the rows, in residues.
  double left_;
  double shortest_ = 0;  ///< Of the rearrangements drawn.
  double ribbon_height_ = 0;
};

}  // namespace

void write_synteny_plot(std::ostream& out, const PlotGenomes& all, const PlotOptions& options,
                        const Annotation& annotation, const Execution& execution) {
  const SyntenyPlot plot(all, options);
  plot.write(out, features_along(plot.target(), all.targets, annotation, execution));
}

}  // namespace normalign::detail
