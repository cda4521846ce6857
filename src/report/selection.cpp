#include "report/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "io/annotation/placement.hpp"
#include "io/read/region.hpp"
#include "io/text.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

std::vector<std::vector<const Feature*>> features_of_targets(const std::vector<PlotRecord>& targets,
                                                             const Annotation& annotation,
                                                             const Execution& execution) {
  std::vector<AnnotatedRecord> records;
  records.reserve(targets.size());
  for (const PlotRecord& target : targets) records.push_back({target.name, target.length});
  return place_features(annotation, records, execution);
}

std::optional<AxisRecord> find_gene(const std::string& name, const std::vector<PlotRecord>& targets,
                                    const Annotation& annotation) {
  constexpr std::int64_t kLeastFlank = 1000;
  const auto is_it = [&](std::string_view other) {
    return std::ranges::equal(name, other, {}, to_upper, to_upper);
  };
  const auto placed = features_of_targets(targets, annotation, {});
  std::optional<AxisRecord> found;
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const std::string& record = targets[index].name;
    const std::int64_t length = targets[index].length;
    for (const Feature* gene : placed[index]) {
      if (gene->start >= length || !(is_it(gene->name) || is_it(gene->alias))) continue;
      const std::int64_t flank = std::max(kLeastFlank, (gene->end - gene->start) / 4);
      const AxisRecord around{record, std::max<std::int64_t>(0, gene->start - flank),
                              std::min(length, gene->end + flank)};
      if (found && (found->name != record || found->end < around.start)) {
        throw InputError(fmt::format(
            "--region: {} has {} in several places, such as {}:{}-{} and {}:{}-{}; give one",
            annotation.source, in_quotes(name), found->name, found->start + 1, found->end, record,
            around.start + 1, around.end));
      }
      if (!found) found = around;
      found->end = std::max(found->end, around.end);
    }
  }
  return found;
}

std::pair<std::size_t, std::int64_t> start_of_reach(const QueryReach& reach) {
  return {reach.query, reach.stretch.start};
}

std::vector<QueryReach> joined_reaches(const std::vector<QueryReach>& sorted, double longest_gap) {
  std::vector<QueryReach> joined;
  for (const QueryReach& reach : sorted) {
    if (joined.empty() || joined.back().query != reach.query ||
        static_cast<double>(reach.stretch.start - joined.back().stretch.end) > longest_gap) {
      joined.push_back({reach.query});
    }
    joined.back().stretch.add(reach.stretch.start, reach.stretch.end);
    joined.back().weight += reach.weight;
  }
  return joined;
}

}  // namespace

std::vector<QueryReach> main_reaches(std::vector<QueryReach> reaches, double region_length) {
  constexpr std::int64_t kStrayBelowOneIn = 30;
  std::ranges::sort(reaches, {}, start_of_reach);
  reaches = joined_reaches(reaches, region_length / 8);
  std::int64_t heaviest = 0;
  for (const QueryReach& reach : reaches) heaviest = std::max(heaviest, reach.weight);
  std::erase_if(
      reaches, [&](const QueryReach& reach) { return reach.weight * kStrayBelowOneIn < heaviest; });
  return joined_reaches(reaches, region_length);
}

std::optional<std::size_t> reach_around(const QueryReach& reach,
                                        const std::vector<QueryReach>& main) {
  const auto after = std::ranges::upper_bound(main, start_of_reach(reach), {}, start_of_reach);
  if (after == main.begin() || after[-1].query != reach.query ||
      after[-1].stretch.end < reach.stretch.end) {
    return std::nullopt;
  }
  return after - main.begin() - 1;
}

void drop_short_traces(DotPlot& plot, std::int64_t least_columns) {
  std::erase_if(plot.traces, [&](const Trace& trace) { return trace.columns < least_columns; });
}

AxisRecord find_region(const std::string& text, const std::vector<PlotRecord>& targets,
                       const Annotation& annotation) {
  const auto named = [&](const std::string& name) {
    return std::ranges::find(targets, name, &PlotRecord::name);
  };
  const RecordRegion region = named(text) != targets.end()
                                  ? RecordRegion{text}
                                  : parse_region(text).value_or(RecordRegion{text});
  if (const auto target = named(region.name); target != targets.end()) {
    if (region.start < 0 || region.start >= std::min(region.end, target->length)) {
      throw InputError(fmt::format("--region: {} is not a stretch of {}, which runs from 1 to {}",
                                   in_quotes(text), in_quotes(target->name), target->length));
    }
    return {target->name, region.start, std::min(region.end, target->length)};
  }
  if (const auto gene = find_gene(text, targets, annotation)) return *gene;
  throw InputError(fmt::format(
      "--region: no target with an alignment is named {}{}; {}", in_quotes(region.name),
      targets.empty() ? "" : fmt::format(" (one is {})", in_quotes(targets.front().name)),
      annotation.source.empty() ? "a gene's name needs --annotation"
                                : "nor is any gene on one in " + annotation.source));
}

std::optional<Trace> clipped(const Trace& trace, std::int64_t start, std::int64_t end) {
  const std::vector<PlotPoint>& points = trace.points;
  if (points.back().target <= start || points.front().target >= end) return std::nullopt;
  const auto between = [](const PlotPoint& before, const PlotPoint& after, std::int64_t target) {
    const double slope = static_cast<double>(after.query - before.query) /
                         static_cast<double>(after.target - before.target);
    return PlotPoint{
        target, before.query + std::llround(slope * static_cast<double>(target - before.target))};
  };
  const auto first = std::ranges::lower_bound(points, start, {}, &PlotPoint::target);
  const auto last = std::ranges::upper_bound(points, end, {}, &PlotPoint::target);
  Trace part = trace;
  part.points.clear();
  if (first != points.begin()) part.points.push_back(between(first[-1], *first, start));
  part.points.insert(part.points.end(), first, last);
  if (last != points.end()) part.points.push_back(between(last[-1], *last, end));
  return part;
}

std::vector<std::vector<const Feature*>> features_along(const PlotAxis& axis,
                                                        const std::vector<PlotRecord>& targets,
                                                        const Annotation& annotation,
                                                        const Execution& execution) {
  const auto placed = features_of_targets(targets, annotation, execution);
  std::unordered_map<std::string_view, std::size_t> indices;
  for (std::size_t index = 0; index < targets.size(); ++index) indices[targets[index].name] = index;
  std::vector<std::vector<const Feature*>> along;
  for (const AxisRecord& record : axis.records()) along.push_back(placed[indices.at(record.name)]);
  return along;
}

}  // namespace normalign::detail
