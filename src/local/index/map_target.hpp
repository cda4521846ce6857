#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "local/index/word_index.hpp"

namespace normalign::detail {

/// What the first round of a map needs of its target, whatever the query and the scores.
class MapTarget {
 public:
  MapTarget(Axis rows, SeedMask seed_mask) : axis_(std::move(rows)), seed_mask_(seed_mask) {}

  [[nodiscard]] const Axis& axis() const { return axis_; }
  /// Built on first use, since a part that follows a plan needs none. Several threads may ask.
  const WordIndex& sparse_words(Monitor& monitor) const;
  /// The same if it is built. If not, this is a quicker one that serves only for some columns.
  const WordIndex& sparse_words_for(const Axis& query, const Stretches& columns, Monitor& monitor,
                                    std::optional<WordIndex>& room) const;

 private:
  Axis axis_;
  SeedMask seed_mask_;
  mutable std::mutex mutex_;
  mutable std::optional<WordIndex> sparse_words_;
};

/// Keeps the MapTarget of one set of records from one search to the next. Several threads may use
/// it at once.
class MapTargetCache {
 public:
  std::shared_ptr<const MapTarget> get(const Sequences& targets, const ScoreModel& model,
                                       Circular circular, SeedMask seed_mask);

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
