#include "report/dot_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "core/cigar.hpp"
#include "io/annotation/placement.hpp"
#include "normalign/error.hpp"
#include "report/axis.hpp"
#include "report/color.hpp"
#include "report/gene_track.hpp"
#include "report/record_order.hpp"
#include "report/svg.hpp"

namespace normalign::detail {
namespace {

constexpr double kDefaultSide = 600;
constexpr double kMostAspect = 2.5;
constexpr double kHeadingSize = 16;
constexpr double kKeyBarWidth = 14;
constexpr int kFlatLevel = kColorLevels / 2;
constexpr std::string_view kLineStyle =
    R"(fill="none" stroke-width="2.4" stroke-linecap="round" stroke-linejoin="round")";

/// The stretch of one record that the alignments cover.
struct Usage {
  std::int64_t start = std::numeric_limits<std::int64_t>::max();
  std::int64_t end = -1;

  void add(std::int64_t one_end, std::int64_t other_end) {
    start = std::min({start, one_end, other_end});
    end = std::max({end, one_end, other_end});
  }
};

/// An axis, and each record's place on it.
struct Placement {
  PlotAxis axis;
  std::vector<std::size_t> places;

  [[nodiscard]] double fraction(std::size_t record, std::int64_t position) const {
    return axis.fraction(places[record], position);
  }
};

/// `reversed` may be empty.
Placement place(AxisName name, const std::vector<PlotRecord>& records,
                const std::vector<Usage>& usages, const std::vector<std::size_t>& order,
                const std::vector<bool>& reversed, bool crop) {
  std::vector<AxisRecord> shown;
  std::vector<std::size_t> places(records.size());
  for (const std::size_t index : order) {
    const Usage& usage = usages[index];
    const std::int64_t margin = crop ? (usage.end - usage.start) / 50 : records[index].length;
    places[index] = shown.size();
    shown.push_back({records[index].name, std::max<std::int64_t>(0, usage.start - margin),
                     std::min(records[index].length, usage.end + margin),
                     !reversed.empty() && reversed[index]});
  }
  return {PlotAxis(std::move(name), std::move(shown)), std::move(places)};
}

struct Layout {
  Placement targets;
  Placement queries;
};

Layout lay_out(const DotPlot& plot, const RecordOrder& order, const PlotOptions& options) {
  std::vector<Usage> targets(plot.targets.size());
  std::vector<Usage> queries(plot.queries.size());
  for (const Trace& trace : plot.traces) {
    targets[trace.target].add(trace.points.front().target, trace.points.back().target);
    queries[trace.query].add(trace.points.front().query, trace.points.back().query);
  }
  return {place({"Target", options.target_label}, plot.targets, targets, order.targets, {},
                options.crop),
          place({"Query", options.query_label}, plot.queries, queries, order.queries,
                options.orient ? order.runs_backwards : std::vector<bool>(), options.crop)};
}

/// Both axes get the same scale, unless the options or a very lopsided pair forbid it.
PixelBox frame_for(const Layout& layout, const PlotOptions& options) {
  const double aspect = std::clamp(layout.targets.axis.length() / layout.queries.axis.length(),
                                   1 / kMostAspect, kMostAspect);
  double width = kDefaultSide * std::min(1.0, aspect);
  if (options.height) width = static_cast<double>(*options.height) * aspect;
  if (options.width) width = static_cast<double>(*options.width);
  const double height = options.height ? static_cast<double>(*options.height) : width / aspect;
  const double top = kRecordNameMargin + (options.title.empty() ? 6 : 30);
  const auto least = static_cast<double>(kLeastPlotSide);
  return {kAxisMarginLeft, top, std::round(std::max(least, width)),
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
  return scored ? PlotColor::kScore : PlotColor::kIdentity;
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
  return {least, most};
}

/// Leaves out the bends too slight to see.
std::string path_of(const Trace& trace, const Layout& layout, const PixelBox& frame) {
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

/// Darker lines go over lighter ones, and lines that would look the same are drawn once.
void draw_traces(Svg& svg, const PixelBox& frame, const DotPlot& plot, const Layout& layout,
                 PlotColor color, const ColorScale& scale) {
  // XML parsers limit the length of an attribute.
  constexpr std::size_t kMostPathBytes = 50'000;
  std::array<std::vector<const Trace*>, kColorLevels> by_level;
  for (const Trace& trace : plot.traces) {
    const int level =
        color == PlotColor::kStrand ? kFlatLevel : scale.level(value_of(trace, color));
    by_level[level].push_back(&trace);
  }
  svg.markup(fmt::format("<g id=\"alignments\" {}>\n", kLineStyle));
  for (int level = 0; level < kColorLevels; ++level) {
    for (const Strand strand : {Strand::kMinus, Strand::kPlus}) {
      std::unordered_set<std::string> drawn;
      std::string paths;
      const auto flush = [&] {
        svg.markup(fmt::format("<path stroke=\"{}\" d=\"{}\"/>\n",
                               ramp_color(ramp_of(strand), level), std::exchange(paths, {})));
      };
      for (const Trace* trace : by_level[level]) {
        if (trace->strand != strand) continue;
        const auto [path, is_new] = drawn.insert(path_of(*trace, layout, frame));
        if (is_new) paths += *path;
        if (paths.size() > kMostPathBytes) flush();
      }
      if (!paths.empty()) flush();
    }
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
    svg.text(left + 18, y + 4, plus ? "Plus strand" : "Minus strand", {12, Anchor::kStart});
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

Trace trace_of(const Alignment& alignment, std::int64_t matches, std::int64_t columns) {
  const bool plus = alignment.strand == Strand::kPlus;
  PlotPoint point{alignment.target_start, plus ? alignment.query_start : alignment.query_end};
  std::vector<PlotPoint> points{point};
  for (const CigarRun& run : alignment.cigar) {
    const bool gap = run.op == Op::kInsertion || run.op == Op::kDeletion;
    if (gap && point != points.back()) points.push_back(point);
    const std::int64_t length = run.length;
    if (run.op != Op::kInsertion) point.target += length;
    if (run.op != Op::kDeletion) point.query += plus ? length : -length;
    if (gap) points.push_back(point);
  }
  const PlotPoint end{alignment.target_end, plus ? alignment.query_end : alignment.query_start};
  if (points.size() == 1 || end != points.back()) points.push_back(end);
  const double identity =
      columns == 0 ? 0 : 100 * static_cast<double>(matches) / static_cast<double>(columns);
  return {alignment.target,  alignment.query, alignment.strand,
          std::move(points), identity,        alignment.normalized_score};
}

DotPlot dot_plot_of(std::span<const Alignment> alignments, const Sequences& targets,
                    const Sequences& queries) {
  DotPlot plot;
  for (const Sequence& one : targets) plot.targets.push_back({one.name, one.record_length()});
  for (const Sequence& one : queries) plot.queries.push_back({one.name, one.record_length()});
  for (const Alignment& alignment : alignments) {
    const ColumnCounts counts = count_columns(alignment.cigar);
    plot.traces.push_back(trace_of(alignment, counts.matches, counts.columns()));
  }
  return plot;
}

void check_options(const PlotOptions& options) {
  const auto check = [](std::string_view flag, std::optional<std::int64_t> side) {
    if (side && (*side < kLeastPlotSide || *side > kMostPlotSide)) {
      throw UsageError(
          fmt::format("{} must be from {} to {}", flag, kLeastPlotSide, kMostPlotSide));
    }
  };
  check("--width", options.width);
  check("--height", options.height);
}

void write_dot_plot(std::ostream& out, const DotPlot& plot, const PlotOptions& options,
                    const Annotation& annotation, const Execution& execution) {
  check_options(options);
  const PlotColor color = resolve_color(plot, options.color);
  const ColorScale scale = scale_for(plot, color);
  const RecordOrder order = order_records(plot);
  const Layout layout = lay_out(plot, order, options);
  const PixelBox frame = frame_for(layout, options);
  const double key_left =
      frame.right() + 18 + (layout.queries.axis.records().size() > 1 ? kRecordNameMargin : 0);
  const double width = key_left + 2 * kKeyBarWidth + kKeyLabelWidth;
  std::vector<AnnotatedRecord> shown;
  for (const std::size_t index : order.targets) {
    shown.push_back({plot.targets[index].name, plot.targets[index].length});
  }
  const GeneTrack genes(layout.targets.axis, place_features(annotation, shown, execution), frame);
  const double genes_top = frame.bottom() + kAxisMarginBottom;

  Svg svg(width, genes_top + genes.height());
  if (!options.title.empty()) {
    svg.text(frame.left, 24, shorten(options.title, kHeadingSize, width - frame.left),
             {kHeadingSize, Anchor::kStart});
  }
  draw_axes(svg, frame, layout.targets.axis, layout.queries.axis);
  draw_traces(svg, frame, plot, layout, color, scale);
  draw_key(svg, frame, key_left, plot, color, scale);
  genes.draw(svg, genes_top, key_left);
  if (plot.traces.empty()) {
    svg.text(frame.left + frame.width / 2, frame.top + frame.height / 2, "No alignments", {14});
  }
  svg.write(out);
}

}  // namespace normalign::detail
