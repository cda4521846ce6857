#include "local/rounds/hit_list.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "local/exact/hit_growth.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kMostTiers = 4;

bool has_circles(const Axis& axis) {
  return std::ranges::any_of(axis.segments(), [](const Segment& s) { return s.turn > 0; });
}

/// The problem's threshold and its doubles, highest first. Each bounds how far the entries under it
/// can drop, and so how wide their regions are.
std::vector<Ratio> descending_thresholds(const LocalProblem& problem) {
  std::vector<Ratio> thresholds{problem.threshold};
  // A path that is cut down to one turn may fall below its tier, and would never be taken.
  if (problem.cutoff(problem.threshold) == 0 || has_circles(problem.target) ||
      has_circles(problem.query))
    return thresholds;
  while (thresholds.size() < kMostTiers) {
    const Ratio doubled{2 * thresholds.front().numerator, thresholds.front().denominator};
    if (!(doubled < Ratio{problem.model.best_pair(), 3})) break;
    thresholds.insert(thresholds.begin(), doubled);
  }
  return thresholds;
}

}  // namespace

void add_hit_entries(PartialList& list, const LocalProblem& problem, const Hits& hits) {
  const std::vector<Span> starts = entry_starts(problem, hits);
  // The starts are positions of this remainder, so the list must wait for the last tier.
  Masks masks = list.remainder().masks();
  if (list.plan().is_per_query)
    return list.add_from(problem, source_of(regions_from_starts(problem, starts, masks, {})));

  std::vector<Path> entries;
  std::optional<Ratio> ceiling;
  for (const Ratio threshold : descending_thresholds(problem)) {
    if (entries.size() == list.wanted()) break;
    const LocalProblem tier = problem.at(threshold);
    const RegionSource regions = source_of(regions_from_starts(tier, starts, masks, ceiling));
    ceiling = threshold;
    list.log().stats.bands += static_cast<std::int64_t>(regions.count);
    list.log().end_stage("grow");
    if (regions.count > 0) {
      for (Path& path : greedy_list(tier, regions, list.wanted() - entries.size(), masks)) {
        masks.add(path);
        entries.push_back(std::move(path));
      }
    }
    list.log().end_stage("align");
  }
  list.add(std::move(entries));
}

}  // namespace normalign::detail
