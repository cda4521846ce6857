#include "local/solve/sketch.hpp"

namespace normalign::detail {

Sketch::Sketch(const LocalProblem& problem, const std::vector<RoughPath>& paths) {
  spines_.reserve(paths.size());
  for (const RoughPath& rough : paths) {
    Path path{rough.box};
    path.cigar.reserve(rough.runs.size());
    for (const ShortRun run : rough.runs) append(path.cigar, run.op, run.length);
    spines_.emplace_back(problem, path);
  }
}

Ratio Sketch::best_ratio(const Region& region, const Masks& masks, Ratio floor) const {
  const Box bounds = region.bounds().clipped_to(region.frame.box);
  const std::vector<Box> obstacles = masks.obstacles(bounds);
  for (const Spine& spine : spines_) {
    const Stretch inside = spine.within(bounds);
    if (inside.from >= inside.to) continue;
    for (const Stretch open : spine.outside(inside, obstacles))
      floor = spine.best_ratio_within(open, floor);
  }
  return floor;
}

}  // namespace normalign::detail
