#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "simd/global_tile_kernel.hpp"

namespace normalign::detail::tiles {

/// Tiles of one step, by tile row. A tile's column is the step less its row.
struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t size() const { return end - begin; }
  [[nodiscard]] Range within(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
};

/// The inputs of a run of tiles on one anti-diagonal: a staircase of scores from which the sweep
/// can go on. Beyond its ends lie plain gaps, so every score is that of a real path.
template <class Lane>
class Front {
 public:
  /// The first tile of the matrix.
  static Front origin(Lane gap_open) {
    Front front;
    front.reset(0, {0, 1});
    front.top_corner_ = front.bottom_corner_ = -static_cast<std::int64_t>(gap_open);
    for (int k = 0; k < kSide; ++k) {
      const auto border = static_cast<Lane>(k == 0 ? -gap_open : 0);
      front.values_[kLeft + k] = front.values_[kAbove + k] = border;
      front.values_[kInsertion + k] = front.values_[kDeletion + k] =
          static_cast<Lane>(border - gap_open);
    }
    return front;
  }

  /// Makes room for the kernel's output.
  void reset(std::int64_t step, Range range) {
    step_ = step;
    range_ = stored_ = range;
    top_gap_ = bottom_gap_ = 0;
    values_.resize(std::max<std::size_t>(values_.size(), kInputs * range.size()));
  }

  [[nodiscard]] std::int64_t step() const { return step_; }
  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] Lane top_gap() const { return top_gap_; }
  [[nodiscard]] Lane bottom_gap() const { return bottom_gap_; }
  [[nodiscard]] std::size_t bytes() const { return sizeof(Front) + sizeof(Lane) * values_.size(); }
  [[nodiscard]] Lines<const Lane> lines(std::int64_t tile) const {
    return {values_.data() + (tile - stored_.begin), stored_.size()};
  }
  [[nodiscard]] Lines<Lane> lines(std::int64_t tile) {
    return {values_.data() + (tile - stored_.begin), stored_.size()};
  }

  /// Carries the gains at the two ends over from the front that this one grew out of, unclipped.
  void anchor_after(const Front& earlier) {
    top_corner_ = earlier.top_corner_ + earlier.top_gap_;
    bottom_corner_ = earlier.bottom_corner_ + earlier.bottom_gap_;
  }
  /// The gain at the first tile's top right corner.
  [[nodiscard]] std::int64_t top_corner() const { return top_corner_; }
  /// The gain at the last tile's bottom left corner.
  [[nodiscard]] std::int64_t bottom_corner() const { return bottom_corner_; }
  /// The change in gain along a tile's edge, kLeft or kAbove, from its top left corner.
  [[nodiscard]] std::int64_t along(int edge, std::int64_t tile) const {
    std::int64_t change = 0;
    for (int k = 0; k < kSide; ++k) change += at(edge + k, tile);
    return change;
  }
  /// The change in gain from a tile's top right corner to its bottom left, the next one's top
  /// right.
  [[nodiscard]] std::int64_t across(std::int64_t tile) const {
    return along(kLeft, tile) - along(kAbove, tile);
  }

  void drop_first() {
    const std::int64_t tile = range_.begin++;
    top_corner_ += across(tile);
    top_gap_ = static_cast<Lane>(at(kInsertion + kSide - 1, tile) - at(kLeft + kSide - 1, tile));
  }
  void drop_last() {
    const std::int64_t tile = --range_.end;
    bottom_corner_ -= across(tile);
    bottom_gap_ = static_cast<Lane>(at(kDeletion + kSide - 1, tile) - at(kAbove + kSide - 1, tile));
  }
  void keep_within(Range kept) {
    while (range_.begin < kept.begin) drop_first();
    while (range_.end > kept.end) drop_last();
  }

  /// A copy of some of the tiles, enough to compute any tile that depends on no others.
  [[nodiscard]] Front part(Range range) const {
    Front copy;
    copy.reset(step_, range);
    copy.top_gap_ = top_gap_;
    copy.bottom_gap_ = bottom_gap_;
    const auto [first, stride] = lines(range.begin);
    for (int line = 0; line < kInputs; ++line) {
      std::copy_n(first + line * stride, range.size(), &copy.values_[line * range.size()]);
    }
    return copy;
  }

 private:
  [[nodiscard]] Lane at(int line, std::int64_t tile) const {
    return values_[line * stored_.size() + (tile - stored_.begin)];
  }

  std::int64_t step_ = 0;
  Range range_;
  Range stored_;
  std::vector<Lane> values_;
  Lane top_gap_ = 0;
  Lane bottom_gap_ = 0;
  std::int64_t top_corner_ = 0;
  std::int64_t bottom_corner_ = 0;
};

}  // namespace normalign::detail::tiles
