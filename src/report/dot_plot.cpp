#include "report/dot_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string_view>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "normalign/error.hpp"
#include "report/axis.hpp"
#include "report/color.hpp"
#include "report/gene_track.hpp"
#include "report/record_order.hpp"
#include "report/selection.hpp"
#include "report/svg.hpp"

namespace normalign::detail {
namespace {

constexpr double kDefaultSide = 600;
constexpr double kMostAspect = 2.5;
constexpr double kLeastTopMargin = 18;
constexpr double kKeyBarWidth = 14;
constexpr int kFlatLevel = kColorLevels / 2;
constexpr std::string_view kLineStyle =
    R"(fill="none" stroke-width="2.4" stroke-linecap="round" stroke-linejoin="round")";

/// An axis, and each record's place on it.
struct PlacedAxis {
  PlotAxis axis;
  std::vector<std::size_t> places;

  [[nodiscard]] double fraction(std::size_t record, std::int64_t position) const {
    return axis.fraction(places[record], position);
  }
};

/// `reversed` may be empty.
PlacedAxis place(AxisName name, const std::vector<PlotRecord>& records,
                 const std::vector<AlignedStretch>& stretches,
                 const std::vector<std::size_t>& order, const std::vector<bool>& reversed,
                 bool crop) {
  std::vector<AxisRecord> shown;
  std::vector<std::size_t> places(records.size());
  for (const std::size_t index : order) {
    places[index] = shown.size();
    shown.push_back(stretches[index].shown(records[index], crop));
    shown.back().reversed = !reversed.empty() && reversed[index];
  }
  return {PlotAxis(std::move(name), std::move(shown)), std::move(places)};
}

struct DotLayout {
  PlacedAxis targets;
  PlacedAxis queries;
  std::size_t strays = 0;  ///< Alignments of the region that lie off the query's axis.
};

/// Gives both sides of a self-comparison one list of records.
void share_records(DotPlot& plot) {
  const std::vector<std::size_t> moved = add_missing_records(plot.targets, plot.queries);
  for (Trace& trace : plot.traces) trace.query = moved[trace.query];
  plot.queries = plot.targets;
}

/// Gives the number of stray alignments that it drops.
std::size_t keep_region(DotPlot& plot, const AxisRecord& region) {
  std::vector<Trace> kept;
  for (const Trace& trace : plot.traces) {
    if (plot.targets[trace.target].name != region.name) continue;
    if (auto part = clipped(trace, region.start, region.end)) kept.push_back(std::move(*part));
  }
  plot.traces = std::move(kept);
  const auto reach_of = [](const Trace& trace) {
    QueryReach reach{trace.query, {}, target_span(trace)};
    reach.stretch.add(trace.points.front().query, trace.points.back().query);
    return reach;
  };
  std::vector<QueryReach> reaches;
  for (const Trace& trace : plot.traces) reaches.push_back(reach_of(trace));
  reaches = main_reaches(std::move(reaches), static_cast<double>(region.end - region.start));
  return std::erase_if(plot.traces,
                       [&](const Trace& trace) { return !reach_around(reach_of(trace), reaches); });
}

/// First drops from `plot` what the options leave out.
DotLayout select_and_lay_out(DotPlot& plot, const PlotOptions& options,
                             const Annotation& annotation) {
  std::optional<AxisRecord> region;
  if (!options.region.empty()) region = find_region(options.region, plot.targets, annotation);
  const bool one_order = !region && compares_itself(plot);
  if (one_order) share_records(plot);
  drop_short_traces(plot, options.min_length.value_or(0));
  const std::size_t strays = region ? keep_region(plot, *region) : 0;

  const RecordOrder order = order_records(plot, one_order);
  std::vector<AlignedStretch> targets(plot.targets.size());
  std::vector<AlignedStretch> own_queries(plot.queries.size());
  std::vector<AlignedStretch>& queries = one_order ? targets : own_queries;
  for (const Trace& trace : plot.traces) {
    targets[trace.target].add(trace.points.front().target, trace.points.back().target);
    queries[trace.query].add(trace.points.front().query, trace.points.back().query);
  }
  const AxisName across{"Target", options.target_label};
  return {region ? PlacedAxis{{across, {*region}}, std::vector<std::size_t>(targets.size())}
                 : place(across, plot.targets, targets, order.targets, {}, options.crop),
          place({"Query", options.query_label}, plot.queries, queries, order.queries,
                options.orient ? order.runs_backwards : std::vector<bool>(),
                options.crop || region.has_value()),
          strays};
}

/// Both axes get the same scale, unless the options or a very lopsided pair forbid it.
PixelBox frame_for(const DotLayout& layout, const PlotOptions& options) {
  const double aspect = std::clamp(layout.targets.axis.length() / layout.queries.axis.length(),
                                   1 / kMostAspect, kMostAspect);
  double width = kDefaultSide * std::min(1.0, aspect);
  if (options.height) width = static_cast<double>(*options.height) * aspect;
  if (options.width) width = static_cast<double>(*options.width);
  const double height = options.height ? static_cast<double>(*options.height) : width / aspect;
  const auto least = static_cast<double>(kLeastPlotSide);
  width = std::round(std::max(least, width));
  const double names = std::max(kLeastTopMargin, record_name_margin(layout.targets.axis, width));
  return {kAxisMarginLeft, heading_height(options.title) + names, width,
          std::round(std::max(least, height))};
}

PlotColor resolve_color(const DotPlot& plot, PlotColor color) {
  const bool scored = std::all_of(plot.traces.begin(), plot.traces.end(), [](const Trace& trace) {
    return trace.normalized_score.has_value();
  });
  if (color == PlotColor::kScore && !scored) {
    throw InputError("--color score needs a normalized score (ns:f) on every alignment");
  }
  if (color != PlotColor::kAuto) return color;
  return scored && !is_genome_map(plot) ? PlotColor::kScore : PlotColor::kIdentity;
}

double value_of(const Trace& trace, PlotColor color) {
  return color == PlotColor::kScore ? trace.normalized_score.value_or(0) : trace.identity;
}

ColorScale scale_for(const DotPlot& plot, PlotColor color) {
  if (plot.traces.empty()) return {0, 1};
  double least = value_of(plot.traces.front(), color);
  double most = least;
  for (const Trace& trace : plot.traces) {
    least = std::min(least, value_of(trace, color));
    most = std::max(most, value_of(trace, color));
  }
  if (color == PlotColor::kIdentity && is_genome_map(plot)) {
    return {lowest_usual_identity(plot), most, least};
  }
  return {least, most};
}

/// Leaves out the bends too slight to see.
std::string path_of(const Trace& trace, const DotLayout& layout, const PixelBox& frame) {
  constexpr double kLeastBendPixels = 0.3;
  const double pixels_per_residue = std::max(frame.width / layout.targets.axis.length(),
                                             frame.height / layout.queries.axis.length());
  const auto diagonal = [&](const PlotPoint& point) {
    return point.target + (trace.strand == Strand::kPlus ? -point.query : point.query);
  };
  std::string path;
  const PlotPoint* last = nullptr;
  const auto draw_to = [&](const PlotPoint& point) {
    if (last == &point) return;
    path += fmt::format(
        "{}{:.1f} {:.1f}", last == nullptr ? 'M' : 'L',
        frame.left + frame.width * layout.targets.fraction(trace.target, point.target),
        frame.bottom() - frame.height * layout.queries.fraction(trace.query, point.query));
    last = &point;
  };
  draw_to(trace.points.front());
  for (std::size_t index = 1; index < trace.points.size(); ++index) {
    const auto drift = std::abs(diagonal(trace.points[index]) - diagonal(*last));
    if (static_cast<double>(drift) * pixels_per_residue < kLeastBendPixels) continue;
    draw_to(trace.points[index - 1]);
    draw_to(trace.points[index]);
  }
  draw_to(trace.points.back());
  return path;
}

Ramp ramp_of(Strand strand) { return strand == Strand::kPlus ? Ramp::kPlus : Ramp::kMinus; }

/// Darker lines go over lighter ones, and lines that would look the same are drawn once. In a
/// genome map, longer ones go on top first: else its many short, dark rows would hide the rest.
void draw_traces(Svg& svg, const PixelBox& frame, const DotPlot& plot, const DotLayout& layout,
                 PlotColor color, const ColorScale& scale) {
  // XML parsers limit the length of an attribute.
  constexpr std::size_t kMostPathBytes = 50'000;
  const bool by_length = color == PlotColor::kIdentity && is_genome_map(plot);
  std::map<std::tuple<int, int, bool>, std::vector<const Trace*>> layers;
  for (const Trace& trace : plot.traces) {
    const int level =
        color == PlotColor::kStrand ? kFlatLevel : scale.level(value_of(trace, color));
    const int size = by_length ? std::ilogb(static_cast<double>(trace.columns + 1)) : 0;
    layers[{size, level, trace.strand == Strand::kPlus}].push_back(&trace);
  }
  svg.markup(fmt::format("<g id=\"alignments\" {}>\n", kLineStyle));
  for (const auto& [layer, traces] : layers) {
    const std::string stroke = ramp_color(ramp_of(traces.front()->strand), std::get<1>(layer));
    std::unordered_set<std::string> drawn;
    std::string paths;
    const auto flush = [&] {
      svg.markup(fmt::format("<path stroke=\"{}\" d=\"{}\"/>\n", stroke, std::exchange(paths, {})));
    };
    for (const Trace* trace : traces) {
      const auto [path, is_new] = drawn.insert(path_of(*trace, layout, frame));
      if (is_new) paths += *path;
      if (paths.size() > kMostPathBytes) flush();
    }
    if (!paths.empty()) flush();
  }
  svg.markup("</g>\n");
}

void draw_key(Svg& svg, const PixelBox& frame, double left, const DotPlot& plot, PlotColor color,
              const ColorScale& scale) {
  std::vector<Ramp> ramps;
  double y = frame.top + 6;
  for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
    const auto on_strand = [&](const Trace& trace) { return trace.strand == strand; };
    if (std::none_of(plot.traces.begin(), plot.traces.end(), on_strand)) continue;
    const bool plus = strand == Strand::kPlus;
    const double rise = plus ? 5 : -5;
    svg.markup(fmt::format("<path {} stroke=\"{}\" d=\"M{:g} {:g}l10 {:g}\"/>\n", kLineStyle,
                           ramp_color(ramp_of(strand), kFlatLevel), left + 1, y + rise, -2 * rise));
    svg.text(left + 18, y + 4, plus ? "Plus strand" : "Minus strand", {12, TextAnchor::kStart});
    ramps.push_back(ramp_of(strand));
    y += 20;
  }
  if (color == PlotColor::kStrand || ramps.empty()) return;
  const PixelBox bars{left, y + 6, kKeyBarWidth * static_cast<double>(ramps.size()),
                      std::clamp(frame.bottom() - y - 6, 90.0, 220.0)};
  scale.draw_key(svg, bars, ramps,
                 color == PlotColor::kScore ? "Normalized score" : "Identity (%)");
}

}  // namespace

void write_dot_plot(std::ostream& out, DotPlot plot, const PlotOptions& options,
                    const Annotation& annotation, const Execution& execution) {
  const PlotColor color = resolve_color(plot, options.color);
  const DotLayout layout = select_and_lay_out(plot, options, annotation);
  const ColorScale scale = scale_for(plot, color);
  const PixelBox frame = frame_for(layout, options);
  const double key_left =
      frame.right() + 18 + record_name_margin(layout.queries.axis, frame.height);
  const double width = key_left + 2 * kKeyBarWidth + kKeyLabelWidth;
  const PlotAxis& across = layout.targets.axis;
  const GeneTrack genes(across, features_along(across, plot.targets, annotation, execution), frame);
  const double genes_top = frame.bottom() + kAxisMarginBottom;

  const double bottom = genes_top + genes.height() + (layout.strays > 0 ? 20 : 0);
  Svg svg(width, bottom);
  if (layout.strays > 0) {
    svg.text(frame.left, bottom - 8,
             fmt::format("Not drawn: {} small alignment{} from elsewhere in the query.",
                         layout.strays, layout.strays == 1 ? "" : "s"),
             {11, TextAnchor::kStart});
  }
  draw_heading(svg, options.title, frame.left, width);
  draw_axes(svg, frame, layout.targets.axis, layout.queries.axis);
  draw_traces(svg, frame, plot, layout, color, scale);
  draw_key(svg, frame, key_left, plot, color, scale);
  genes.draw(svg, genes_top);
  genes.draw_key(svg, key_left, genes_top);
  if (plot.traces.empty()) {
    svg.text(frame.left + frame.width / 2, frame.top + frame.height / 2, "No alignments", {14});
  }
  svg.write(out);
}

}  // namespace normalign::detail
