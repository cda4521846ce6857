#include "report/identity_profile.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <unordered_map>

#include "report/covered.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kCellsInAWindow = 100;

/// How much of each of an axis's equal cells is of some kind, from 0 to 1.
class CellShares {
 public:
  CellShares(const PlotAxis& axis, std::size_t cells) : axis_(axis), shares_(cells + 1) {}

  void add(std::size_t record, std::int64_t start, std::int64_t end, double weight = 1) {
    const AxisRecord& shown = axis_.records()[record];
    const auto place = [&](std::int64_t position) {
      return axis_.fraction(record, std::clamp(position, shown.start, shown.end)) *
             static_cast<double>(shares_.size() - 1);
    };
    const double from = place(start);
    const double to = place(end);
    for (auto cell = static_cast<std::size_t>(from); static_cast<double>(cell) < to; ++cell) {
      const auto left = static_cast<double>(cell);
      shares_[cell] += weight * (std::min(to, left + 1) - std::max(from, left));
    }
  }

  [[nodiscard]] double operator[](std::size_t cell) const { return std::min(shares_[cell], 1.0); }

 private:
  const PlotAxis& axis_;
  std::vector<double> shares_;
};

void add_matches(CellShares& matched, std::size_t record, const Trace& trace,
                 const std::vector<CoveredPositions::Range>& owned) {
  if (trace.cigar.empty()) {
    for (const auto& [start, end] : owned) matched.add(record, start, end, trace.identity / 100);
    return;
  }
  auto range = owned.begin();
  std::int64_t end = trace.points.front().target;
  for (const CigarRun& run : trace.cigar) {
    const std::int64_t start = end;
    if (run.op != Op::kInsertion) end += run.length;
    if (run.op != Op::kMatch) continue;
    while (range != owned.end() && range->second <= start) ++range;
    for (auto next = range; next != owned.end() && next->first < end; ++next) {
      matched.add(record, std::max(start, next->first), std::min(end, next->second));
    }
  }
}

/// By normalized score, or where there is none by matches.
std::vector<const Trace*> best_traces_first(const DotPlot& plot) {
  std::vector<const Trace*> traces;
  traces.reserve(plot.traces.size());
  for (const Trace& trace : plot.traces) traces.push_back(&trace);
  std::ranges::stable_sort(traces, {}, [](const Trace* trace) {
    return -trace->normalized_score.value_or(trace->identity * static_cast<double>(trace->columns));
  });
  return traces;
}

struct ProfileCells {
  CellShares aligned, matched, coding, exons;

  void add_alignments(const DotPlot& plot, const PlotAxis& axis) {
    std::unordered_map<std::string_view, std::size_t> places;
    for (const AxisRecord& record : axis.records()) places.emplace(record.name, places.size());
    std::vector<CoveredPositions> covered(places.size());
    for (const Trace* trace : best_traces_first(plot)) {
      const auto place = places.find(plot.targets[trace->target].name);
      if (place == places.end()) continue;
      const std::size_t record = place->second;
      const auto owned =
          covered[record].take(trace->points.front().target, trace->points.back().target);
      for (const auto& [start, end] : owned) aligned.add(record, start, end);
      add_matches(matched, record, *trace, owned);
    }
  }

  void add_genes(const std::vector<std::vector<const Feature*>>& features) {
    for (std::size_t record = 0; record < features.size(); ++record) {
      for (const Feature* feature : features[record]) {
        for (const auto& [start, end] : feature->coding) coding.add(record, start, end);
        for (const auto& [start, end] : feature->exons) exons.add(record, start, end);
      }
    }
  }

  /// Of the cells [first, end), out of `count`.
  [[nodiscard]] std::optional<PixelIdentity> pixel(std::size_t first, std::size_t end,
                                                   std::size_t count) const {
    // Less is the rounding of a neighbour's end.
    constexpr double kLeastAligned = 1e-6;
    double in_all = 0;
    double in_coding = 0;
    double in_exons = 0;
    double matches = 0;
    for (std::size_t cell = first; cell < end; ++cell) {
      in_all += aligned[cell];
      in_coding += aligned[cell] * coding[cell];
      in_exons += aligned[cell] * exons[cell];
      matches += matched[cell];
    }
    if (in_all < kLeastAligned) return std::nullopt;
    SiteKind kind = 2 * in_coding >= in_exons ? SiteKind::kCoding : SiteKind::kExon;
    if (2 * in_exons < in_all) kind = SiteKind::kNoncoding;
    // The window grows both ways, but not past the end of what is aligned.
    const auto widen = [&](std::size_t cell) {
      if (cell >= count || aligned[cell] < kLeastAligned) return false;
      in_all += aligned[cell];
      matches += matched[cell];
      return true;
    };
    for (std::size_t size = 0; size != end - first && end - first < kCellsInAWindow;) {
      size = end - first;
      if (widen(end)) ++end;
      if (end - first < kCellsInAWindow && first > 0 && widen(first - 1)) --first;
    }
    return PixelIdentity{100 * matches / in_all, kind};
  }
};

}  // namespace

std::vector<std::optional<PixelIdentity>> identity_profile(
    const DotPlot& plot, const PlotAxis& axis,
    const std::vector<std::vector<const Feature*>>& features, std::size_t pixels) {
  // A cell is one residue, or a hundredth of a pixel if that is more.
  const std::size_t count =
      std::min(static_cast<std::size_t>(axis.length()), pixels * kCellsInAWindow);
  const CellShares empty(axis, count);
  ProfileCells cells{empty, empty, empty, empty};
  cells.add_alignments(plot, axis);
  cells.add_genes(features);
  std::vector<std::optional<PixelIdentity>> profile;
  for (std::size_t pixel = 0; pixel < pixels; ++pixel) {
    const std::size_t first = pixel * count / pixels;
    profile.push_back(cells.pixel(first, std::max(first + 1, (pixel + 1) * count / pixels), count));
  }
  return profile;
}

}  // namespace normalign::detail
