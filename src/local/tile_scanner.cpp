#include "local/tile_scanner.hpp"

#include <algorithm>
#include <limits>

namespace normalign::detail {
namespace {

/// Flags in the same rows are joined across this many columns.
constexpr Position kJoinedFlagColumns = 16;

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
        run_up_(filter.run_up),
        lane_width_(((right - left - 1) / (lanes_ * kScanColumns) + 1) * kScanColumns),
        origin_(right - lanes_ * lane_width_ - run_up_),
        left_(left) {
    const Position steps = run_up_ + lane_width_;
    job_.column_groups = static_cast<int>(steps / kScanColumns);
    job_.code_count = filter.row_codes;
    job_.joined_gaps = filter.joined_gaps;
    job_.gap_open = static_cast<Value>(filter.gap_open);
    job_.gap_extend = static_cast<Value>(filter.gap_extend);
    job_.inflow = static_cast<Value>(kZero + filter.inflow());
    job_.flag_above = static_cast<Value>(kZero + filter.flag_above);
    job_.context = this;
    job_.flag = [](void* context, int first_row, int lane, int group) {
      static_cast<LaneScanner*>(context)->flag_group(first_row, lane, group);
    };

    Value* const profile = aligned_values<Value>(profile_, steps * lanes_ * filter.row_codes);
    for (Position lane = 0; lane < lanes_; ++lane) {
      for (Position step = 0; step < steps; ++step) {
        const Position column = origin_ + lane * lane_width_ + step;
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
    job_.edge = aligned_values<Value>(edge_, edge_size());
  }

  void scan(std::span<const Code> rows, Position top, Position bottom,
            std::vector<Box>& flags) override {
    flags_ = &flags;
    std::fill_n(job_.edge, edge_size(), top > run_up_ ? job_.inflow : kZero);
    job_.first_tested_group = job_.column_groups;
    run_rows(rows, std::max<Position>(top - run_up_, 0), top);
    job_.first_tested_group = static_cast<int>(run_up_ / kScanColumns);
    run_rows(rows, top, bottom);
  }

 private:
  static constexpr Value kZero = std::numeric_limits<Value>::min();
  static constexpr std::size_t kNone = ~std::size_t{0};

  [[nodiscard]] Position edge_size() const { return 2 * (run_up_ + lane_width_) * lanes_; }

  void run_rows(std::span<const Code> rows, Position top, Position bottom) {
    for (block_top_ = top; block_top_ < bottom; block_top_ += kScanBlockRows) {
      job_.rows = rows.data() + block_top_;
      job_.row_count = static_cast<int>(std::min<Position>(kScanBlockRows, bottom - block_top_));
      latest_flag_.assign(lanes_ * (kScanBlockRows / kScanFlagRows), kNone);
      kernel_.run(job_);
    }
  }

  void flag_group(int first_row, int lane, int group) {
    const Position right = origin_ + lane * lane_width_ + Position{group + 1} * kScanColumns;
    if (right <= left_) return;
    std::size_t& latest = latest_flag_[first_row / kScanFlagRows * lanes_ + lane];
    if (latest != kNone && (*flags_)[latest].right + kJoinedFlagColumns >= right) {
      (*flags_)[latest].right = right;
      return;
    }
    latest = flags_->size();
    const Position bottom = block_top_ + std::min(first_row + kScanFlagRows, job_.row_count);
    flags_->push_back(
        {block_top_ + first_row, bottom, std::max(right - kScanColumns, left_), right});
  }

  ScanKernel<Value> kernel_;
  Position lanes_;
  Position run_up_;
  Position lane_width_;
  Position origin_;  // Where the first lane's run-up starts; the last lane ends with the tile.
  Position left_;
  ScanJob<Value> job_;
  std::vector<CacheLine> profile_;
  std::vector<CacheLine> edge_;
  Position block_top_ = 0;
  std::vector<std::size_t> latest_flag_;
  std::vector<Box>* flags_ = nullptr;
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
