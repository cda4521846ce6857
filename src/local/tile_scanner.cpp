#include "local/tile_scanner.hpp"

#include <algorithm>
#include <limits>

namespace normalign::detail {
namespace {

/// Flags in the same rows are joined across this many columns.
constexpr Position kJoinedColumns = 16;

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
  LaneScanner(const ScanFilter& filter, ScanKernel<Value> kernel, std::span<const Code> columns)
      : kernel_(kernel), lanes_(kernel.lanes), width_(std::ssize(columns)) {
    job_.column_groups = static_cast<int>((width_ - 1) / (lanes_ * kScanColumns) + 1);
    lane_width_ = Position{job_.column_groups} * kScanColumns;
    lead_ = lane_width_ * lanes_ - width_;
    job_.code_count = filter.row_codes;
    job_.joined_gaps = filter.joined_gaps;
    job_.gap_open = static_cast<Value>(filter.gap_open);
    job_.gap_extend = static_cast<Value>(filter.gap_extend);
    job_.inflow = static_cast<Value>(kZero + filter.inflow);
    job_.outflow = static_cast<Value>(kZero + filter.outflow);
 job_.flag_above = static_cast<Value>(kZero + filter.flag_above);
    job_.context = this;
    job_.flag = [](void* context, int first_row, int lane, int group) {
      static_cast<LaneScanner*>(context)->flag_group(first_row, lane, group);
    };

    Value* const profile = aligned_values<Value>(profile_, lane_width_ * lanes_ * filter.row_codes);
    for (Position lane = 0; lane < lanes_; ++lane) {
      for (Position step = 0; step < lane_width_; ++step) {
        const Position column = lane * lane_width_ + step - lead_;
        const int* pair = &filter.pairs[column >= 0 ? columns[column] : filter.column_codes - 1];
        Position slot =
            (step / kScanColumns * kScanColumns * filter.row_codes + step % kScanColumns) * lanes_ +
            lane;
        for (int code = 0; code < filter.row_codes; ++code, slot += kScanColumns * lanes_) {
          profile[slot] = static_cast<Value>(pair[code * filter.column_codes]);
        }
      }
    }
    job_.profile = profile;
    job_.edge = aligned_values<Value>(edge_, 2 * lane_width_ * lanes_);
  }

  void scan(std::span<const Code> rows, std::vector<Box>& flags) override {
    flags_ = &flags;
    const Position height = std::ssize(rows);
    std::fill_n(job_.edge, 2 * lane_width_ * lanes_, job_.inflow);
    for (block_top_ = 0; block_top_ < height; block_top_ += kScanBlockRows) {
      job_.rows = rows.data() + block_top_;
      job_.row_count = static_cast<int>(std::min<Position>(kScanBlockRows, height - block_top_));
      latest_flag_.assign(lanes_ * (kScanBlockRows / kScanFlagRows), kNone);
      kernel_.run(job_);
    }
    latest_flag_.assign(lanes_, kNone);
    for (Position step = 0; step < lane_width_; ++step) {
      const Value* const scores = job_.edge + 2 * step * lanes_;
      Value most = kZero;
      for (Position lane = 0; lane < lanes_; ++lane) most = std::max(most, scores[lane]);
      for (Position lane = 0; most > job_.outflow && lane < lanes_; ++lane) {
        if (scores[lane] > job_.outflow)
          flag(height - 1, height, lane * lane_width_ + step, latest_flag_[lane]);
      }
    }
  }

 private:
  static constexpr int kZero = std::numeric_limits<Value>::min();
  static constexpr std::size_t kNone = ~std::size_t{0};

  void flag_group(int first_row, int lane, int group) {
    flag(block_top_ + first_row, block_top_ + std::min(first_row + kScanFlagRows, job_.row_count),
         lane * lane_width_ + Position{group + 1} * kScanColumns - 1,
         latest_flag_[first_row / kScanFlagRows * lanes_ + lane]);
  }

  void flag(Position top, Position bottom, Position slot, std::size_t& latest) {
    const Position left = slot - lead_;
    const Position right = left + 1;
    if (left < 0) return;
    if (latest != kNone && (*flags_)[latest].right + kJoinedColumns >= left) {
      (*flags_)[latest].right = right;
    } else {
      latest = flags_->size();
      flags_->push_back({top, bottom, left, right});
    }
  }

  ScanKernel<Value> kernel_;
  Position lanes_;
  Position width_;
  Position lane_width_ = 0;
  /// Spare columns come first, so that the tile's right edge is a lane's. They score zero, which
  /// carries the inflow unchanged to the tile's left edge.
  Position lead_ = 0;
  ScanJob<Value> job_;
  std::vector<CacheLine> profile_;
  std::vector<CacheLine> edge_;
  Position block_top_ = 0;
  std::vector<std::size_t> latest_flag_;
  std::vector<Box>* flags_ = nullptr;
};

}  // namespace

std::unique_ptr<TileScanner> make_tile_scanner(const ScanFilter& filter, Simd simd,
                                               std::span<const Code> columns) {
  const ScanKernels kernels = NORMALIGN_PICK_ISA(simd, scan_kernels)();
  if (filter.bits == 8)
    return std::make_unique<LaneScanner<std::int8_t>>(filter, kernels.narrow, columns);
  return std::make_unique<LaneScanner<std::int16_t>>(filter, kernels.wide, columns);
}

}  // namespace normalign::detail
