#include "local/dp/sweep.hpp"

#include <cstring>
#include <type_traits>
#include <utility>

namespace normalign::detail {
namespace {

// Edges are dropped, and a checkpoint left, once they fill this many values and this many strips.
constexpr std::size_t kKeptValues = std::size_t{3} << 14;
constexpr Position kKeptStrips = 64;
constexpr std::size_t kKeptValuesUntraced = std::size_t{1} << 10;
/// Beyond this many scores between checkpoints, the traceback computes them again, which costs less
/// than the memory to keep them would.
constexpr std::size_t kKeptCells = std::size_t{1} << 16;
constexpr std::size_t kLargestSpareBuffer = std::size_t{1} << 17;
constexpr std::int64_t kCellsBetweenPolls = std::int64_t{1} << 22;

template <class Value>
StripKernel<Value> kernel_for(Simd simd) {
  const StripKernels kernels = NORMALIGN_PICK_ISA(simd, strip_kernels)();
  if constexpr (std::is_same_v<Value, std::int16_t>) {
    return kernels.narrowest;
  } else if constexpr (std::is_same_v<Value, std::int32_t>) {
    return kernels.narrow;
  } else if constexpr (std::is_same_v<Value, std::int64_t>) {
    return kernels.wide;
  } else {
    return kernels.widest;
  }
}

/// A bit for each row of the strip in [top, bottom).
std::uint32_t row_bits(Position strip_row, Position top, Position bottom) {
  const Position first = std::clamp<Position>(top - strip_row, 0, kStripRows);
  const Position end = std::clamp<Position>(bottom - strip_row, first, kStripRows);
  return static_cast<std::uint32_t>((std::uint64_t{1} << end) - (std::uint64_t{1} << first));
}

/// The codes before `end`, the last first.
void copy_backwards(const Code* end, std::array<Code, kStripRows>& copy) {
  for (int first = 0; first < kStripRows; first += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, end - first - 8, sizeof eight);
    eight = __builtin_bswap64(eight);
    std::memcpy(&copy[first], &eight, sizeof eight);
  }
}

/// No path survives a penalty of kCeiling, so a greater one need not be held exactly.
template <class Value>
Value narrowed(Int128 score) {
  return static_cast<Value>(
      std::clamp<Int128>(score, -Sweep<Value>::kCeiling, Sweep<Value>::kCeiling));
}

template <class Value>
Value* zeroed(PaddedBuffer<Value>& buffer, Position width) {
  Value* const values = buffer.reserve(width);
  std::fill(values - kStripPadding, values + width + kStripPadding, Value{0});
  return values;
}

}  // namespace

template <class Value>
Sweep<Value>::Sweep(const LocalProblem& problem, const Weights& weights, const Setup& setup)
    : problem_(problem),
      setup_(setup),
      kernel_(kernel_for<Value>(setup.is_wide ? problem.wide_simd : problem.simd)) {
  if (setup.direction == Direction::kBackward) {
    setup_.frame.most_sum += 2;  // See opposite().
    setup_.frame = setup_.frame.mirrored();
  }
  job_.match = narrowed<Value>(weights.best_pair);
  job_.mismatch = narrowed<Value>(weights.mismatch);
  job_.gap_first = narrowed<Value>(weights.gap_open + weights.gap_extend);
  job_.gap_next = narrowed<Value>(weights.gap_extend);
  job_.column_step = setup.direction == Direction::kForward ? 1 : -1;
  job_.padding = problem.query.padding();
  if (!weights.table.empty()) load_table(weights);
  if (!setup.traceable) return;
  // Pages cost only when touched, and growing by steps would touch twice as many.
  buffers_->scores.reserve(kKeptValues);
  buffers_->gaps.reserve(kKeptValues);
}

template <class Value>
Sweep<Value>::~Sweep() {
  problem_.work.cells.fetch_add(cells_computed_, std::memory_order_relaxed);
  if (std::max(buffers_->scores.capacity(), history_.capacity()) > kLargestSpareBuffer) return;
  pieces_.clear();
  history_.clear();
  buffers_->injections.clear();
  auto& spare = spare_buffers();  // Kept within its capacity, since a destructor may not throw.
  if (spare.size() < spare.capacity()) spare.push_back(std::move(buffers_));
}

template <class Value>
auto Sweep<Value>::spare_buffers() -> std::vector<std::unique_ptr<Buffers>>& {
  thread_local std::vector<std::unique_ptr<Buffers>> spare;
  return spare;
}

template <class Value>
auto Sweep<Value>::take_buffers() -> std::unique_ptr<Buffers> {
  auto& spare = spare_buffers();
  spare.reserve(2);
  if (spare.empty()) return std::make_unique<Buffers>();
  std::unique_ptr<Buffers> buffers = std::move(spare.back());
  spare.pop_back();
  return buffers;
}

template <class Value>
void Sweep<Value>::load_table(const Weights& weights) {
  const int codes = weights.code_count;
  job_.table_stride = codes + 1;  // The last row and column are padding.
  table_.assign(static_cast<std::size_t>(job_.table_stride) * job_.table_stride, -kCeiling);
  for (std::size_t k = 0; k < weights.table.size(); ++k)
    table_[k + k / codes] = narrowed<Value>(weights.table[k]);
  job_.table = table_.data();

  has_byte_table_ = problem_.model.alphabet == Alphabet::kDna && codes >= kBlendedCodes;
  for (std::size_t k = 0; k < byte_table_.size() && has_byte_table_; ++k) {
    const Int128 biased = weights.table[k / 4 * codes + k % 4] + kByteScoreBias;
    has_byte_table_ = biased >= 0 && biased <= 0xFF;
    byte_table_[k] = static_cast<std::uint8_t>(biased);
  }

  const auto is_like_wildcard = [&](int column) {
    for (int row = 0; row < codes; ++row) {
      const Value* const scores = job_.table + row * job_.table_stride;
      if (scores[column] > 0 || scores[column] != scores[kBlendedCodes]) return false;
    }
    return true;
  };
  if (problem_.model.alphabet != Alphabet::kDna || codes < kBlendedCodes ||
      !is_like_wildcard(kBlendedCodes))
    return;
  first_unblended_ = kBlendedCodes + 1;
  while (first_unblended_ <= codes && is_like_wildcard(first_unblended_)) ++first_unblended_;
}

template <class Value>
void Sweep<Value>::load_codes(const Span& span) {
  const bool is_forward = setup_.direction == Direction::kForward;
  const Code* const leftmost = problem_.query.codes() + (is_forward ? span.from : -span.to);
  job_.columns = is_forward ? leftmost : leftmost + span.width() - 1;
  job_.width = static_cast<int>(span.width());
  job_.blends_table = first_unblended_ > 0 &&
                      (first_unblended_ >= problem_.model.code_count ||
                       *std::max_element(leftmost, leftmost + span.width()) < first_unblended_);

  const Code* const target = problem_.target.codes();
  const bool is_inside =
      span.row >= setup_.frame.box.top && span.row + kStripRows <= setup_.frame.box.bottom;
  job_.rows = is_forward && is_inside ? target + span.row : rows_.data();
  if (is_inside) {
    if (!is_forward) copy_backwards(target - span.row, rows_);
    return;
  }
  rows_.fill(problem_.target.padding());
  const Position top = std::clamp(setup_.frame.box.top, span.row, span.row + kStripRows);
  const Position bottom = std::clamp(setup_.frame.box.bottom, top, span.row + kStripRows);
  Code* const rows = rows_.data() + (top - span.row);
  if (is_forward) {
    std::copy(target + top, target + bottom, rows);
  } else {
    std::reverse_copy(target - bottom, target - top, rows);
  }
}

template <class Value>
bool Sweep<Value>::has_only_bases(const Span& span) const {
  const Code padding = problem_.target.padding();
  Code others = 0;
  for (int row = 0; row < kStripRows; ++row)
    others |= job_.rows[row] == padding ? 0 : job_.rows[row];
  const Code* const leftmost =
      job_.column_step > 0 ? job_.columns : job_.columns - (span.width() - 1);
  for (Position k = 0; k < span.width(); ++k) others |= leftmost[k];
  return others < kBlendedCodes;
}

template <class Value>
void Sweep<Value>::load_top(const Span& span) {
  Value* const score = zeroed(buffers_->top_score, span.width());
  Value* const gap = zeroed(buffers_->top_gap, span.width());
  const Position row_above = span.row - kStripRows;
  auto piece = std::partition_point(pieces_.begin(), pieces_.end(), [&](const Piece& p) {
    return p.span.row < row_above || (p.span.row == row_above && p.span.to < span.from);
  });
  for (; piece != pieces_.end() && piece->span.row == row_above && piece->span.from < span.to;
       ++piece) {
    const Position from = std::max(piece->span.from, span.from - 1);
    const Position count = std::min(piece->span.to, span.to) - from;
    const std::size_t offset = piece->offset + (from - piece->span.from);
    std::copy_n(buffers_->scores.data() + offset, count, score + (from - span.from));
    std::copy_n(buffers_->gaps.data() + offset, count, gap + (from - span.from));
  }
  auto injection = std::partition_point(buffers_->injections.begin(), buffers_->injections.end(),
                                        [&](const Injection& i) { return i.entry.to < span.from; });
  for (; injection != buffers_->injections.end() && injection->entry.row == span.row &&
         injection->entry.from < span.to;
       ++injection) {
    const Position end = std::min(injection->entry.to, span.to) - span.from;
    for (Position k = std::max(injection->entry.from - span.from, Position{-1}); k < end; ++k) {
      score[k] = std::max(score[k], injection->value);
      gap[k] = std::max(gap[k], injection->value);
    }
  }
  job_.top_score = score;
  job_.top_gap = gap;
}

template <class Value>
void Sweep<Value>::load_masks(const Span& span) {
  using Bits = RowBits<Value>;
  Bits* no_pair = nullptr;
  Bits* dead = nullptr;
  const auto start_masks = [&] {
    if (no_pair != nullptr) return;
    no_pair = zeroed(buffers_->no_pair, span.width());
    dead = zeroed(buffers_->dead, span.width());
  };
  if (setup_.no_pair != nullptr && !setup_.no_pair->boxes.empty()) {
    const bool forward = setup_.direction == Direction::kForward;
    setup_.no_pair->boxes.for_each_overlap(
        forward ? span.box() : span.box().mirrored(), [&](std::size_t /*id*/, const Box& found) {
          start_masks();
          const Box whole = forward ? found : found.mirrored();
          const Box box = whole.clipped_to(span.box());
          if (setup_.no_pair->are_diagonals) {
            for (Position row = box.top; row < box.bottom; ++row) {
              const Position column = row - whole.top + whole.left;
              if (column >= box.left && column < box.right)
                no_pair[column - span.from] |= static_cast<Bits>(row_bits(span.row, row, row + 1));
            }
            return;
          }
          const auto bits = static_cast<Bits>(row_bits(span.row, box.top, box.bottom));
          for (Position k = box.left - span.from; k < box.right - span.from; ++k)
            no_pair[k] |= bits;
        });
  }
  const Frame& frame = setup_.frame;
  const auto has_dead_rows = [&](Position column) {
    return frame.first_row(column) > span.row || frame.last_row(column) < span.row + kStripRows - 1;
  };
  if (has_dead_rows(span.from) || has_dead_rows(span.to - 1)) {
    start_masks();
    for (Position column = span.from; column < span.to; ++column) {
      const std::uint32_t rows =
          ~row_bits(span.row, frame.first_row(column), frame.last_row(column) + 1);
      dead[column - span.from] = static_cast<Bits>(rows);
    }
  }
  job_.no_pair = no_pair;
  job_.dead = dead;
}

template <class Value>
void Sweep<Value>::load(const Span& span) {
  load_codes(span);
  job_.byte_table = has_byte_table_ && has_only_bases(span) ? byte_table_.data() : nullptr;
  load_top(span);
  load_masks(span);
}

template <class Value>
Value Sweep<Value>::compute(Value* column_max, Value* cells) {
  const std::size_t offset = used_ + kStripPadding;
  job_.wide_columns = buffers_->columns.reserve(job_.width);
  job_.bottom_score = buffers_->scores.reserve(offset + job_.width, used_) + offset;
  job_.bottom_gap = buffers_->gaps.reserve(offset + job_.width, used_) + offset;
  job_.column_max = column_max;
  job_.cells = cells;

  const std::int64_t before = cells_computed_;
  cells_computed_ += std::int64_t{job_.width} * kStripRows;
  if (before / kCellsBetweenPolls != cells_computed_ / kCellsBetweenPolls) problem_.monitor.poll();
  return kernel_.run(job_);
}

template <class Value>
std::array<Value, kStripRows> Sweep<Value>::diagonal_from(Position column) const {
  std::array<Value, kStripRows> scores;
  if (job_.table != nullptr) {
    for (int row = 0; row < kStripRows; ++row) scores[row] = pair_at(row, column + row);
  } else {  // The same, in loops that the compiler makes vectors of.
    std::array<Code, kStripRows> columns;
    job_.column_step > 0 ? void(std::memcpy(columns.data(), job_.columns + column, kStripRows))
                         : copy_backwards(job_.columns - column + 1, columns);
    for (int row = 0; row < kStripRows; ++row)
      scores[row] = job_.rows[row] == columns[row] ? job_.match : job_.mismatch;
  }
  scores[0] = std::max<Value>(job_.top_score[column - 1] + scores[0], job_.top_gap[column]);
  Value score = 0;
#pragma GCC unroll 32
  for (Value& each : scores) each = score = std::max<Value>(score + each, 0);
  return scores;
}

template <class Value>
Value Sweep<Value>::compute_and_keep(const Span& span, Value* column_max) {
  load(span);
  Piece piece{span, used_ + kStripPadding};
  const std::size_t end = piece.offset + span.width();
  piece.is_masked = job_.no_pair != nullptr;
  piece.span.is_straight = span.is_straight && !piece.is_masked;
  Value best = 0;
  if (piece.span.is_straight) {
    const std::array<Value, kStripRows> diagonal = diagonal_from(lead_of(span));
    const auto leave = [&](PaddedBuffer<Value>& edges, Value value) {
      Value* const edge = edges.reserve(end, used_) + piece.offset;
      std::fill_n(edge, span.width(), 0);
      edge[lead_of(span) + kStripRows - 1] = value;
    };
    leave(buffers_->scores, diagonal.back());
    leave(buffers_->gaps, diagonal.back() - job_.gap_first);
    best = greatest<Value>(diagonal);
    if (column_max != nullptr) {
      std::fill_n(column_max, span.width(), 0);
      std::ranges::copy(diagonal, column_max + lead_of(span));
    }
  } else {
    Value* cells = nullptr;
    const std::size_t all_cells = used_cells_ + (span.width() + kernel_.lanes) * kStripRows;
    if (setup_.traceable && all_cells <= kKeptCells) {
      piece.cells = std::exchange(used_cells_, all_cells);
      cells = buffers_->cells.reserve(kKeptCells) + piece.cells;
    }
    best = compute(column_max, cells);
  }
  pieces_.push_back(piece);
  used_ = end;
  return best;
}

template <class Value>
void Sweep<Value>::keep_only_last_strip() {
  const Position last_row = pieces_.back().span.row;
  std::erase_if(pieces_, [last_row](const Piece& piece) { return piece.span.row != last_row; });
  const std::size_t dropped = pieces_.front().offset;
  for (Piece& piece : pieces_)
    piece = {piece.span, piece.offset - dropped, kNotKept, piece.is_masked};
  used_cells_ = 0;
  std::copy(buffers_->scores.data() + dropped, buffers_->scores.data() + used_,
            buffers_->scores.data());
  std::copy(buffers_->gaps.data() + dropped, buffers_->gaps.data() + used_, buffers_->gaps.data());
  used_ -= dropped;
  if (!setup_.traceable) return;
  checkpoints_.push_back({history_.size(),
                          pieces_,
                          {buffers_->scores.data(), buffers_->scores.data() + used_},
                          {buffers_->gaps.data(), buffers_->gaps.data() + used_}});
}

template <class Value>
Value Sweep<Value>::run_next(const Span& span, Value* column_max) {
  if (used_ > (setup_.traceable ? kKeptValues : kKeptValuesUntraced) &&
      span.row != pieces_.back().span.row &&
      pieces_.back().span.row - pieces_.front().span.row >=
          (setup_.traceable ? kKeptStrips : 1) * kStripRows) {
    keep_only_last_strip();
  }
  if (setup_.traceable) history_.push_back(span);
  return compute_and_keep(span, column_max);
}

template <class Value>
std::span<const Value> Sweep<Value>::run(const Span& span) {
  Value* const column_max = buffers_->column_max.reserve(span.width());
  run_next(span, column_max);
  return {column_max, static_cast<std::size_t>(span.width())};
}

template <class Value>
Value Sweep<Value>::run_for_best(const Span& span) {
  return run_next(span, nullptr);
}

template <class Value>
void Sweep<Value>::undo() {
  used_ = pieces_.back().offset - kStripPadding;
  if (pieces_.back().cells != kNotKept) used_cells_ = pieces_.back().cells;
  pieces_.pop_back();
  if (setup_.traceable) history_.pop_back();
}

template <class Value>
typename Sweep<Value>::Edge Sweep<Value>::last_edge() {
  const Piece& piece = pieces_.back();
  const auto width = static_cast<std::size_t>(piece.span.width());
  return {{buffers_->scores.data() + piece.offset, width},
          {buffers_->gaps.data() + piece.offset, width}};
}

template <class Value>
void Sweep<Value>::inject(const Span& entry, Value value) {
  if (!buffers_->injections.empty() && buffers_->injections.back().entry.row != entry.row)
    buffers_->injections.clear();
  buffers_->injections.push_back({entry, value});
}

template <class Value>
void Sweep<Value>::rewind_to(std::size_t index) {
  if (checkpoints_.empty() || checkpoints_.back().next <= index) return;
  while (!checkpoints_.empty() && checkpoints_.back().next > index) checkpoints_.pop_back();
  pieces_.clear();
  used_ = used_cells_ = 0;
  std::size_t next = 0;
  if (!checkpoints_.empty()) {
    const Checkpoint& checkpoint = checkpoints_.back();
    next = checkpoint.next;
    pieces_ = checkpoint.pieces;
    used_ = checkpoint.scores.size();
    std::copy(checkpoint.scores.begin(), checkpoint.scores.end(), buffers_->scores.data());
    std::copy(checkpoint.gaps.begin(), checkpoint.gaps.end(), buffers_->gaps.data());
  }
  for (; next <= index; ++next) compute_and_keep(history_[next], nullptr);
}

template class Sweep<std::int16_t>;
template class Sweep<std::int32_t>;
template class Sweep<std::int64_t>;
template class Sweep<Int128>;

}  // namespace normalign::detail
