#include "local/exact/tile_scanner.hpp"

#include <algorithm>
#include <limits>

namespace normalign::detail {
namespace {

/// Hits in the same rows are joined across this many columns.
constexpr Position kJoinedHitColumns = 16;

/// Keeps the widest vector within one cache line.
struct alignas(64) CacheLine {
  char bytes[64];
};

template <class Value>
Value* aligned_values(std::vector<CacheLine>& storage, Position count) {
  storage.resize(count * sizeof(Value) / sizeof(CacheLine) + 1);
  return reinterpret_cast<Value*>(storage.data());
}

template <class Value>
class LaneScanner final : public TileScanner {
 public:
  LaneScanner(const ScanFilter& filter, ScanKernel<Value> kernel, std::span<const Code> columns,
              Position left, Position right)
      : kernel_(kernel),
        lanes_(kernel.lanes),
        step_rows_(filter.step_rows()),
        group_columns_(filter.group_columns()),
        run_up_(filter.run_up),
        left_(first_tested(left)),
        lane_width_(((right - left_ - 1) / (lanes_ * group_columns_) + 1) * group_columns_),
        origin_(right - lanes_ * lane_width_ - run_up_) {
    job_.design = filter.design;
    job_.column_groups = static_cast<int>((run_up_ + lane_width_) / group_columns_);
    job_.code_count = filter.row_codes;
    job_.gap_open = static_cast<Value>(filter.gap_open);
    job_.gap_extend = static_cast<Value>(filter.gap_extend);
    job_.inflow = static_cast<Value>(kZero + filter.inflow);
    job_.hit_above = static_cast<Value>(kZero + filter.hit_above);
    job_.context = this;
    job_.hit = [](void* context, int first_row, int lane, int group) {
      static_cast<LaneScanner*>(context)->hit_group(first_row, lane, group);
    };

    job_.profile = make_profile(filter, columns);
    job_.edge = aligned_values<Value>(edge_, edge_size());
  }

  void scan(std::span<const Code> rows, Position top, Position bottom,
            std::vector<Box>& hits) override {
    hits_ = &hits;
    if (top == last_bottom_) {  // The edge still holds what a run-up would guess at.
      top = scanned_to_;
    } else {
      top = first_tested(top);
      std::fill_n(job_.edge, edge_size(), top > run_up_ ? job_.inflow : kZero);
      job_.first_tested_group = job_.column_groups;
      run_rows(rows, std::max(top - run_up_, top % step_rows_), top);
    }
    last_bottom_ = bottom;
    scanned_to_ = bottom - (bottom - top) % step_rows_;
    job_.first_tested_group = static_cast<int>(run_up_ / group_columns_);
    run_rows(rows, top, scanned_to_);
  }

 private:
  static constexpr Value kZero = std::numeric_limits<Value>::min();
  static constexpr std::size_t kNone = ~std::size_t{0};

  [[nodiscard]] Position edge_size() const { return 2 * (run_up_ + lane_width_) * lanes_; }

  /// A path that ends halfway through a step is hit one cell earlier.
  [[nodiscard]] Position first_tested(Position first_own) const {
    return std::max<Position>(first_own - (step_rows_ - 1), 0);
  }

  const Value* make_profile(const ScanFilter& filter, std::span<const Code> columns) {
    const Position group_size = group_columns_ * lanes_ * filter.row_codes;
    Value* const profile = aligned_values<Value>(profile_, (job_.column_groups + 1) * group_size);
    for (Position at = 0; at < (job_.column_groups + 1) * group_columns_; ++at) {
      // Where columns share a gap, a score is held lower by the way to the last of them.
      const int columns_gained = at % kColumnsPerGap == 0 ? 1 - kColumnsPerGap : 1;
      const int tilt =
          filter.design == ScanDesign::kExactGaps ? 0 : columns_gained * filter.gap_extend;
      Value* const slot = profile + at / group_columns_ * group_size + at % group_columns_ * lanes_;
      for (Position lane = 0; lane < lanes_; ++lane) {
        const Position column = origin_ - group_columns_ + lane * lane_width_ + at;
        const int* pair = &filter.pairs[column >= 0 ? columns[column] : filter.column_codes - 1];
        for (Position code = 0; code < filter.row_codes; ++code) {
          slot[code * group_columns_ * lanes_ + lane] =
              static_cast<Value>(std::max<int>(pair[code * filter.column_codes] + tilt, kZero));
        }
      }
    }
    return profile + group_size;
  }

  void run_rows(std::span<const Code> rows, Position top, Position bottom) {
    // The longest block whose rows stay in a 32 KB cache.
    const Position block = kScanBlockRows / (step_rows_ == 2 && lanes_ <= 32 ? 1 : 2);
    for (block_top_ = top; block_top_ < bottom; block_top_ += block) {
      job_.rows = rows.data() + block_top_;
      job_.row_count = static_cast<int>(std::min(block, bottom - block_top_));
      latest_hit_.assign(lanes_ * (kScanBlockRows / kScanHitRows), kNone);
      kernel_.run(job_);
    }
  }

  void hit_group(int first_row, int lane, int group) {
    const Position right = origin_ + lane * lane_width_ + (group + 1) * group_columns_;
    if (right <= left_) return;
    std::size_t& latest = latest_hit_[first_row / kScanHitRows * lanes_ + lane];
    if (latest != kNone && (*hits_)[latest].right + kJoinedHitColumns >= right) {
      (*hits_)[latest].right = right;
      return;
    }
    latest = hits_->size();
    const Position bottom = block_top_ + std::min(first_row + kScanHitRows, job_.row_count);
    hits_->push_back(
        {block_top_ + first_row, bottom, std::max(right - group_columns_, left_), right});
  }

  ScanKernel<Value> kernel_;
  Position lanes_;
  Position step_rows_;
  Position group_columns_;
  Position run_up_;
  Position left_;
  Position lane_width_;
  Position origin_;  // Where the first lane's run-up starts; the last lane ends with the tile.
  ScanJob<Value> job_;
  std::vector<CacheLine> profile_;
  std::vector<CacheLine> edge_;
  Position last_bottom_ = -1;
  Position scanned_to_ = 0;  // The last tile's bottom, less half a step.
  Position block_top_ = 0;
  std::vector<std::size_t> latest_hit_;
  std::vector<Box>* hits_ = nullptr;
};

}  // namespace

std::unique_ptr<TileScanner> make_tile_scanner(const ScanFilter& filter, Simd simd,
                                               std::span<const Code> columns, Position left,
                                               Position right) {
  const ScanKernels kernels = NORMALIGN_PICK_ISA(simd, scan_kernels)();
  if (filter.bits == 8)
    return std::make_unique<LaneScanner<std::int8_t>>(filter, kernels.narrow, columns, left, right);
  return std::make_unique<LaneScanner<std::int16_t>>(filter, kernels.wide, columns, left, right);
}

}  // namespace normalign::detail
