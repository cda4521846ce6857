#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "local/dp/forbidden_pairs.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

enum class Direction { kForward, kBackward };

/// An array that grows without filling, with kStripPadding spare values on both sides. As many
/// again follow, since the kernel loads a whole vector to use its first lane.
template <class Value>
class PaddedBuffer {
 public:
  [[nodiscard]] Value* data() const { return storage_.get() + kStripPadding; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// Makes room for `size` values, keeping the first `kept`.
  [[gnu::always_inline]] Value* reserve(std::size_t size, std::size_t kept = 0) {
    if (size > capacity_) grow(size, kept);
    return data();
  }

 private:
  [[gnu::noinline]] void grow(std::size_t size, std::size_t kept) {
    capacity_ = std::max<std::size_t>(2 * size, 224);
    Storage larger(new (kCacheLine) Value[capacity_ + std::size_t{3} * kStripPadding]);
    if (kept > 0) std::copy_n(data(), kept, larger.get() + kStripPadding);
    storage_ = std::move(larger);
  }

  /// So that no vector of a strip's cells is stored across two.
  static constexpr std::align_val_t kCacheLine{64};
  struct Delete {
    void operator()(Value* values) const { ::operator delete[](values, kCacheLine); }
  };
  using Storage = std::unique_ptr<Value[], Delete>;

  Storage storage_;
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
    const ForbiddenPairs* no_pair = nullptr;
    bool traceable = false;
    bool is_wide = false;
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
  /// A faster run() that gives only the greatest score of all.
  Value run_for_best(const Span& span);
  /// Forgets the span last run, so that it can be run again wider.
  void undo();
  /// Of the span last run. A sweep whose edges were changed cannot be traced.
  Edge last_edge();
  /// Makes paths enter a strip from the row above with at least `value`, in the columns of `entry`.
  /// It replaces what was injected into other strips. A traceable sweep takes it only at the start.
  void inject(const Span& entry, Value value);

  /// The path that ends in the first column of this span, and in it the first row, that has this
  /// score. Of equal paths it takes, from the end backwards: stopping, a pair, the shortest
  /// deletion, the shortest insertion. The path's score is left unset. Nothing can be run
  /// afterwards.
  Path trace(const Span& span, Value score);
  /// The same from the last cell of the frame's box, which the last span must have.
  Path trace_from_corner();

 private:
  static constexpr std::size_t kNotKept = ~std::size_t{0};
  struct Piece {
    Span span;                     // Straight only if it was computed so.
    std::size_t offset = 0;        // Of its edge.
    std::size_t cells = kNotKept;  // Their offset, if they were kept for the traceback.
    bool is_masked = false;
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
  /// Most sweeps are short, so each thread hands these from one to the next.
  struct Buffers {
    PaddedBuffer<Value> columns, top_score, top_gap, column_max, cells, traced_cells;
    PaddedBuffer<RowBits<Value>> no_pair, dead;
    PaddedBuffer<Value> scores, gaps;  // The edges of the pieces.
    std::vector<Piece> pieces;
    std::vector<Injection> injections;  // Sorted by column.
    std::vector<Span> history;
    Cigar reversed_cigar;
  };
  class Tracer;

  /// The column in which a straight span's diagonal starts.
  static Position lead_of(const Span& span) { return (span.width() - kStripRows) / 2; }
  static std::vector<std::unique_ptr<Buffers>>& spare_buffers();
  static std::unique_ptr<Buffers> take_buffers();
  void load_table(const Weights& weights);
  void load_codes(const Span& span);
  /// Or rows of padding, in the codes last loaded.
  [[nodiscard]] bool has_only_bases(const Span& span) const;
  void load_top(const Span& span);
  void load_masks(const Span& span);
  void load(const Span& span);
  /// These three are of the span last loaded, and count from its first cell.
  [[nodiscard, gnu::always_inline]] Value pair_at(int row, Position column) const {
    const Code target = job_.rows[row];
    const Code query = job_.columns[column * job_.column_step];
    if (job_.table != nullptr) return job_.table[target * job_.table_stride + query];
    return static_cast<Value>(job_.mismatch + (target == query) * (job_.match - job_.mismatch));
  }
  [[nodiscard]] std::array<Value, kStripRows> diagonal_from(Position column) const;
  Value compute(Value* column_max, Value* cells);
  Value compute_and_keep(const Span& span, Value* column_max);
  Value run_next(const Span& span, Value* column_max);
  void keep_only_last_strip();
  /// Brings back the edges that history_[index] needs.
  void rewind_to(std::size_t index);

  const LocalProblem& problem_;
  Setup setup_;
  StripKernel<Value> kernel_;
  StripJob<Value> job_;
  std::vector<Value> table_;
  std::array<std::uint8_t, 16> byte_table_{};
  bool has_byte_table_ = false;
  Code first_unblended_ = 0;  // Spans with a column code from here on need the whole table.
  std::array<Code, kStripRows> rows_{};
  std::unique_ptr<Buffers> buffers_ = take_buffers();
  std::vector<Piece>& pieces_ = buffers_->pieces;
  std::vector<Span>& history_ = buffers_->history;
  std::size_t used_ = 0;
  std::size_t used_cells_ = 0;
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
