#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "local/index/word_index.hpp"

namespace normalign::detail {

/// What the first round of a map needs of its target, whatever the query and the scores.
struct MapTarget {
  MapTarget(Axis rows, SeedMask seed_mask, Monitor& monitor);

  Axis axis;
  WordIndex sparse_words;
};

/// Keeps the MapTarget of one set of records from one search to the next. Several threads may use
/// it at once.
class MapTargetCache {
 public:
  std::shared_ptr<const MapTarget> get(const Sequences& targets, const ScoreModel& model,
                                       Circular circular, SeedMask seed_mask, Monitor& monitor);

 private:
  /// All that a MapTarget depends on.
  struct Key {
    std::array<Code, 256> code_of{};
    int code_count = 0;
    bool uses_matrix = false;
    bool has_circles = false;
    bool leaves_out_lower_case = false;

    friend bool operator==(const Key&, const Key&) = default;
  };

  std::mutex mutex_;
  Key key_;
  std::shared_ptr<const MapTarget> target_;
};

/// One word in this many is used where so many bases of the target are searched.
std::uint32_t sparsity_for(double bases);

}  // namespace normalign::detail
