#pragma once

#include <vector>

#include "local/solve/masks.hpp"
#include "local/solve/spine.hpp"

namespace normalign::detail {

/// Guesses at the best normalized score in each part of a region, from rough paths through it.
class Sketch {
 public:
  Sketch(const LocalProblem& problem, const std::vector<RoughPath>& paths);

  /// The best normalized score of a part of the paths that lies within the region's bounds and
  /// outside the masks' boxes, or else `floor`.
  [[nodiscard]] Ratio best_ratio(const Region& region, const Masks& masks, Ratio floor) const;

 private:
  std::vector<Spine> spines_;
};

}  // namespace normalign::detail
