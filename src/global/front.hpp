#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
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
  /// The first tile of the matrix. A border with a slope is a free overhang, and gains that much
  /// for each residue.
  static Front origin(Lane gap_open, std::optional<Lane> top_slope,
                      std::optional<Lane> left_slope) {
    Front front;
    front.reset(0, {0, 1});
    for (int k = 0; k < kSide; ++k) {
      const auto paid = static_cast<Lane>(k == 0 ? -gap_open : 0);
      front.values_[kAbove + k] = top_slope.value_or(paid);
      front.values_[kLeft + k] = left_slope.value_or(paid);
      front.values_[kDeletion + k] = static_cast<Lane>(front.values_[kAbove + k] - gap_open);
      front.values_[kInsertion + k] = static_cast<Lane>(front.values_[kLeft + k] - gap_open);
    }
    front.top_corner_ = front.along(kAbove, 0);
    front.bottom_corner_ = front.along(kLeft, 0);
    front.top_slope_ = top_slope.value_or(0);
    front.left_slope_ = left_slope.value_or(0);
    return front;
  }

  /// Makes room for the kernel's output.
  void reset_after(const Front& earlier, std::int64_t steps, Range range) {
    reset(earlier.step_ + steps, range);
    top_slope_ = earlier.top_slope_;
    left_slope_ = earlier.left_slope_;
  }

  [[nodiscard]] std::int64_t step() const { return step_; }
  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] Lane top_gap() const { return top_gap_; }
  [[nodiscard]] Lane bottom_gap() const { return bottom_gap_; }
  /// Whether that end still lies on the matrix's border.
  [[nodiscard]] bool touches_top() const { return range_.begin == 0; }
  [[nodiscard]] bool touches_left() const { return range_.end == step_ + 1; }
  [[nodiscard]] Lane top_slope() const { return touches_top() ? top_slope_ : Lane{0}; }
  [[nodiscard]] Lane bottom_slope() const { return touches_left() ? left_slope_ : Lane{0}; }
  [[nodiscard]] std::size_t bytes() const { return sizeof(Front) + sizeof(Lane) * values_.size(); }
  [[nodiscard]] Lines<const Lane> lines(std::int64_t tile) const {
    return {values_.data() + (tile - stored_.begin), stored_.size()};
  }
  [[nodiscard]] Lines<Lane> lines(std::int64_t tile) {
    return {values_.data() + (tile - stored_.begin), stored_.size()};
  }

  /// Carries the gains at the two ends over from the front that this one grew out of, unclipped.
  void anchor_after(const Front& earlier) {
    top_corner_ = earlier.top_corner_after(step_ - earlier.step_);
    bottom_corner_ = earlier.bottom_corner_after(step_ - earlier.step_);
  }
  /// The gain at the first tile's top right corner.
  [[nodiscard]] std::int64_t top_corner() const { return top_corner_; }
  /// The gain at the last tile's bottom left corner.
  [[nodiscard]] std::int64_t bottom_corner() const { return bottom_corner_; }
  /// The same, once the front has grown for this many steps.
  [[nodiscard]] std::int64_t top_corner_after(std::int64_t steps) const {
    return top_corner_ + (steps > 0 ? top_gap_ : 0) + steps * kSide * top_slope();
  }
  [[nodiscard]] std::int64_t bottom_corner_after(std::int64_t steps) const {
    return bottom_corner_ + (steps > 0 ? bottom_gap_ : 0) + steps * kSide * bottom_slope();
  }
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
    copy.reset_after(*this, 0, range);
    copy.top_gap_ = top_gap_;
    copy.bottom_gap_ = bottom_gap_;
    const auto [first, stride] = lines(range.begin);
    for (int line = 0; line < kInputs; ++line) {
      std::copy_n(first + line * stride, range.size(), &copy.values_[line * range.size()]);
    }
    return copy;
  }

 private:
  void reset(std::int64_t step, Range range) {
    step_ = step;
    range_ = stored_ = range;
    top_gap_ = bottom_gap_ = 0;
    values_.resize(std::max<std::size_t>(values_.size(), kInputs * range.size()));
  }

  [[nodiscard]] Lane at(int line, std::int64_t tile) const {
    return values_[line * stored_.size() + (tile - stored_.begin)];
  }

  std::int64_t step_ = 0;
  Range range_;
  Range stored_;
  std::vector<Lane> values_;
  Lane top_gap_ = 0;
  Lane bottom_gap_ = 0;
  Lane top_slope_ = 0;
  Lane left_slope_ = 0;
  std::int64_t top_corner_ = 0;
  std::int64_t bottom_corner_ = 0;
};

}  // namespace normalign::detail::tiles
