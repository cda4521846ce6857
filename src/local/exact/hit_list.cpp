#include "local/exact/hit_list.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "local/exact/hit_growth.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kMostLevels = 4;

bool has_circles(const Axis& axis) {
  return std::ranges::any_of(axis.segments(), [](const Segment& s) { return s.turn > 0; });
}

/// The threshold and its doubles, highest first. Each level bounds how far the entries of the next
/// can drop, and so how wide their regions are.
std::vector<Ratio> descending_levels(const LocalProblem& tier) {
  std::vector<Ratio> levels{tier.threshold};
  // A path that is cut down to one turn may fall below its level, and would never be taken.
  if (tier.cutoff(tier.threshold) == 0 || has_circles(tier.target) || has_circles(tier.query))
    return levels;
  while (levels.size() < kMostLevels) {
    const Ratio doubled{2 * levels.front().numerator, levels.front().denominator};
    if (!(doubled < Ratio{tier.model.best_pair(), 3})) break;
    levels.insert(levels.begin(), doubled);
  }
  return levels;
}

}  // namespace

void add_hit_entries(PartialList& list, const LocalProblem& tier, const Hits& hits) {
  const std::vector<Span> starts = entry_starts(tier, hits);
  Masks masks = list.remainder().masks();
  if (list.settings().is_per_query)
    return list.add_from(tier, source_of(regions_from_starts(tier, starts, masks, {})));

  std::vector<Path> entries;
  std::optional<Ratio> ceiling;
  for (const Ratio level : descending_levels(tier)) {
    const LocalProblem above = tier.at(level);
    const RegionSource regions = source_of(regions_from_starts(above, starts, masks, ceiling));
    list.log().stats.bands += static_cast<std::int64_t>(regions.count);
    list.log().end_stage("grow");
    for (Path& path : greedy_list(above, regions, list.wanted() - entries.size(), masks)) {
      masks.add(path);
      entries.push_back(std::move(path));
    }
    list.log().end_stage("align");
    if (entries.size() == list.wanted()) break;
    ceiling = level;
  }
  list.add(std::move(entries));
}

}  // namespace normalign::detail
