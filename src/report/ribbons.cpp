#include "report/ribbons.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "report/selection.hpp"

namespace normalign::detail {
namespace {

/// A ribbon whose lower bar is not yet known.
struct LooseRibbon : Ribbon {
  const SyntenyBlock* block = nullptr;

  [[nodiscard]] std::int64_t width() const { return last.target - first.target; }
  [[nodiscard]] QueryReach reach() const {
    return {block->traces.front()->query,
            {std::min(first.query, last.query), std::max(first.query, last.query)},
            width()};
  }
};
using LooseRibbons = std::vector<LooseRibbon>;

LooseRibbons cut_into_ribbons(const SyntenyBlock& block, const PlotAxis& upper, std::size_t bar,
                              std::int64_t unseen_gap) {
  const AxisRecord& shown = upper.records()[bar];
  LooseRibbons ribbons;
  for (const Trace* whole : block.traces) {
    const std::optional<Trace> trace = clipped(*whole, shown.start, shown.end);
    for (std::size_t at = 1; trace && at < trace->points.size(); ++at) {
      const PlotPoint from = trace->points[at - 1];
      const PlotPoint to = trace->points[at];
      if (from.target == to.target || from.query == to.query) continue;
      const bool continues = !ribbons.empty() &&
                             std::abs(from.target - ribbons.back().last.target) <= unseen_gap &&
                             std::abs(from.query - ribbons.back().last.query) <= unseen_gap;
      if (!continues) ribbons.push_back({{bar, 0, from, to, block.kind}, &block});
      ribbons.back().last = to;
    }
  }
  return ribbons;
}

/// The stretches of the query that get a bar.
std::vector<QueryReach> lower_stretches(const LooseRibbons& ribbons, const DotPlot& plot,
                                        const PlotAxis& upper, bool crop) {
  std::vector<QueryReach> reaches;
  if (crop) {
    for (const LooseRibbon& ribbon : ribbons) reaches.push_back(ribbon.reach());
    return main_reaches(std::move(reaches), upper.length());
  }
  for (const PlotRecord& query : plot.queries)
    reaches.push_back({reaches.size(), {0, query.length}});
  return reaches;
}

/// The middle one, by weight, of the ribbons to the upper bar that it shares most with.
const LooseRibbon& central_ribbon(LooseRibbons& ribbons) {
  std::map<std::size_t, std::int64_t> shared;
  for (const LooseRibbon& ribbon : ribbons) shared[ribbon.upper] += ribbon.width();
  const auto most = std::ranges::max_element(shared, {}, [](auto entry) { return entry.second; });
  std::ranges::stable_sort(ribbons, {}, [](const Ribbon& one) { return one.first.target; });
  std::int64_t before = 0;
  return *std::ranges::find_if(ribbons, [&](const LooseRibbon& ribbon) {
    if (ribbon.upper == most->first) before += ribbon.width();
    return 2 * before >= most->second;
  });
}

}  // namespace

RibbonRow ribbons_from(const PlotAxis& upper, const DotPlot& plot, const SyntenyMap& map,
                       const RibbonLimits& limits) {
  std::unordered_map<std::string_view, std::vector<std::size_t>> bars_of;
  for (std::size_t bar = 0; bar < upper.records().size(); ++bar) {
    bars_of[upper.records()[bar].name].push_back(bar);
  }
  RibbonRow row;
  LooseRibbons drawn;
  for (const SyntenyBlock& block : map.blocks) {
    const Trace& trace = *block.traces.front();
    const bool has_moved = block.kind != BlockKind::kSyntenic;
    for (const std::size_t bar : bars_of[plot.targets[trace.target].name]) {
      const LooseRibbons ribbons = cut_into_ribbons(block, upper, bar, limits.unseen_gap);
      if (ribbons.empty()) continue;
      if (has_moved && block.aligned < limits.shortest_rearrangement) {
        ++row.short_blocks;
        continue;
      }
      if (has_moved && block.aligned <= limits.unseen_gap) ++row.thin_blocks;
      drawn.insert(drawn.end(), ribbons.begin(), ribbons.end());
    }
  }

  const std::vector<QueryReach> stretches = lower_stretches(drawn, plot, upper, limits.crop);
  std::map<std::size_t, LooseRibbons> by_stretch;
  std::set<const SyntenyBlock*> astray;
  for (const LooseRibbon& ribbon : drawn) {
    if (const auto stretch = reach_around(ribbon.reach(), stretches)) {
      by_stretch[*stretch].push_back(ribbon);
    } else {
      astray.insert(ribbon.block);
    }
  }
  row.astray_blocks = astray.size();
  std::multimap<double, std::pair<AxisRecord, const LooseRibbons*>> by_place;
  for (auto& [index, ribbons] : by_stretch) {
    const auto& [query, stretch, weight] = stretches[index];
    const Ribbon& centre = central_ribbon(ribbons);
    const AxisRecord bar{plot.queries[query].name, stretch.start, stretch.end,
                         map.runs_backwards[query] != upper.records()[centre.upper].reversed};
    by_place.emplace(upper.fraction(centre.upper, centre.first.target), std::pair(bar, &ribbons));
  }
  for (const auto& [place, bar] : by_place) {
    for (const Ribbon& ribbon : *bar.second)
      row.ribbons.emplace_back(ribbon).lower = row.bars.size();
    row.bars.push_back(bar.first);
  }
  return row;
}

}  // namespace normalign::detail
