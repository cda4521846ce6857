#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/index/map_target.hpp"
#include "local/preset/fitted_scores.hpp"

namespace normalign::detail {

/// What a map can take over from another search, or from another job of the same one.
struct SharedWork {
  std::shared_ptr<MapTargetCache> map_targets;
  /// What the sample of --preset genome holds.
  std::optional<ChangeCounts> changes;
  /// The guides of the first round. A job that has them builds no index.
  const std::vector<AnchorChain>* backbone = nullptr;
};

}  // namespace normalign::detail
