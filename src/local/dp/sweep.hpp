#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "local/dp/box_index.hpp"
#include "local/problem.hpp"

namespace normalign::detail {

enum class Direction { kForward, kBackward };

/// An array that grows without filling, with kStripPadding spare values on both sides.
template <class Value>
class PaddedBuffer {
 public:
  [[nodiscard]] Value* data() const { return storage_.get() + kStripPadding; }
  /// Makes room for `size` values, keeping the first `kept`.
  Value* reserve(std::size_t size, std::size_t kept = 0) {
    if (size > capacity_) {
      capacity_ = std::max<std::size_t>(2 * size, 224);
      std::unique_ptr<Value[]> larger(new Value[capacity_ + std::size_t{2} * kStripPadding]);
      if (kept > 0) std::copy_n(data(), kept, larger.get() + kStripPadding);
      storage_ = std::move(larger);
    }
    return data();
  }

 private:
  std::unique_ptr<Value[]> storage_;
  std::size_t capacity_ = 0;
};

/// Smith-Waterman over spans given one by one, in sorted order; every other cell is zero.
/// A backward sweep takes and gives mirrored positions, apart from those in its Setup.
template <class Value>
class Sweep {
 public:
  /// No score may reach this. A strip adds at most kStripRows times the best pair.
  static constexpr Value kCeiling = Value{1} << (8 * sizeof(Value) - 2);

  struct Setup {
    Frame frame;
    Direction direction = Direction::kForward;
    const BoxIndex* no_pair = nullptr;
    bool traceable = false;
  };
  /// The values that leave a span's last row.
  struct Edge {
    std::span<Value> score;
    std::span<Value> gap;
  };

  Sweep(const LocalProblem& problem, const Weights& weights, const Setup& setup);
  ~Sweep();
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// Computes a span and returns each column's greatest score, valid until the next call.
  std::span<const Value> run(const Span& span);
  /// Forgets the span last run, so that it can be run again wider.
  void undo();
  /// Of the span last run. A sweep whose edges were changed cannot be traced.
  Edge last_edge();
  /// Makes paths enter a strip from the row above with at least `value`, in the columns of `entry`.
  /// It replaces what was injected into other strips. A traceable sweep takes it only at the start.
  void inject(const Span& entry, Value value);

  /// The path that ends in the first cell of this column and strip with this score. Of equal paths
  /// it takes, from the end backwards: stopping, a pair, the shortest deletion, the shortest
  /// insertion. The path's score is left unset. Nothing can be run afterwards.
  Path trace(Position strip_row, Position column, Value score);

 private:
  struct Piece {
    Span span;
    std::size_t offset = 0;
  };
  /// The edges of one strip, from which history_[next] and later spans can be run again.
  struct Checkpoint {
    std::size_t next = 0;
    std::vector<Piece> pieces;
    std::vector<Value> scores;
    std::vector<Value> gaps;
  };
  struct Injection {
    Span entry;
    Value value = 0;
  };
  class Tracer;

  void load_codes(const Span& span);
  void load_top(const Span& span);
  void load_masks(const Span& span);
  void compute(const Span& span, bool keep_cells);
  void compute_and_keep(const Span& span);
  void keep_only_last_strip();
  /// Brings back the edges that history_[index] needs.
  void rewind_to(std::size_t index);

  const LocalProblem& problem_;
  Setup setup_;
  StripKernel<Value> kernel_;
  StripJob<Value> job_;
  std::vector<Value> table_;
  std::array<Code, kStripRows> rows_{};
  PaddedBuffer<Value> columns_, top_score_, top_gap_, column_max_, cells_;
  PaddedBuffer<RowBits<Value>> no_pair_, dead_;
  PaddedBuffer<Value> scores_, gaps_;  // The edges of pieces_.
  std::size_t used_ = 0;
  std::vector<Piece> pieces_;
  std::vector<Injection> injections_;  // Sorted by column.
  std::vector<Span> history_;
  std::vector<Checkpoint> checkpoints_;
  std::int64_t cells_computed_ = 0;
};

template <class Value>
Value greatest(std::span<const Value> scores) {
  Value most = 0;
  for (const Value score : scores) most = std::max(most, score);
  return most;
}

}  // namespace normalign::detail
