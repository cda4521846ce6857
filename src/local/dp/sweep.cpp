#include "local/dp/sweep.hpp"

#include <type_traits>

namespace normalign::detail {
namespace {

// Edges are dropped, and a checkpoint left, once they fill this many values and this many strips.
constexpr std::size_t kKeptValues = std::size_t{1} << 18;
constexpr Position kKeptStrips = 64;
constexpr std::size_t kKeptValuesUntraced = std::size_t{1} << 10;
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

template <class Value>
Value* zeroed(PaddedBuffer<Value>& buffer, Position width) {
  Value* const values = buffer.reserve(width);
  std::fill(values - kStripPadding, values + width + kStripPadding, Value{0});
  return values;
}

}  // namespace

template <class Value>
Sweep<Value>::Sweep(const LocalProblem& problem, const Weights& weights, const Setup& setup)
    : problem_(problem), setup_(setup), kernel_(kernel_for<Value>(problem.simd)) {
  if (setup.direction == Direction::kBackward) {
    setup_.frame.most_sum += 2;  // See opposite().
    setup_.frame = setup_.frame.mirrored();
  }
  // No path survives a penalty of kCeiling, so a greater one need not be held exactly.
  const auto narrowed = [](Int128 score) {
    return static_cast<Value>(std::clamp<Int128>(score, -kCeiling, kCeiling));
  };
  job_.match = narrowed(weights.best_pair);
  job_.mismatch = narrowed(weights.mismatch);
  job_.gap_first = narrowed(weights.gap_open + weights.gap_extend);
  job_.gap_next = narrowed(weights.gap_extend);
  if (!weights.table.empty()) {
    const auto codes = static_cast<std::size_t>(weights.code_count);
    table_.assign((codes + 1) * (codes + 1), -kCeiling);  // The last row and column are padding.
    for (std::size_t k = 0; k < weights.table.size(); ++k) {
      table_[k + k / codes] = narrowed(weights.table[k]);
    }
    job_.table = table_.data();
    job_.table_stride = weights.code_count + 1;
  }
  job_.rows = rows_.data();
}

template <class Value>
Sweep<Value>::~Sweep() {
  problem_.work.cells.fetch_add(cells_computed_, std::memory_order_relaxed);
}

template <class Value>
void Sweep<Value>::load_codes(const Span& span) {
  const Code* const target = problem_.target.codes();
  const Code* const query = problem_.query.codes();
  const Value padding = problem_.query.padding();
  Value* const columns = columns_.reserve(span.width());
  std::fill_n(columns - kStripPadding, kStripPadding, padding);
  std::fill_n(columns + span.width(), kStripPadding, padding);
  job_.columns = columns;
  rows_.fill(problem_.target.padding());
  const Position top = std::clamp(setup_.frame.box.top, span.row, span.row + kStripRows);
  const Position bottom = std::clamp(setup_.frame.box.bottom, top, span.row + kStripRows);
  Code* const rows = rows_.data() + (top - span.row);
  if (setup_.direction == Direction::kForward) {
    std::copy(target + top, target + bottom, rows);
    std::copy(query + span.from, query + span.to, columns);
  } else {
    std::reverse_copy(target - bottom, target - top, rows);
    std::reverse_copy(query - span.to, query - span.from, columns);
  }
}

template <class Value>
void Sweep<Value>::load_top(const Span& span) {
  Value* const score = zeroed(top_score_, span.width());
  Value* const gap = zeroed(top_gap_, span.width());
  const Position row_above = span.row - kStripRows;
  auto piece = std::partition_point(pieces_.begin(), pieces_.end(), [&](const Piece& p) {
    return p.span.row < row_above || (p.span.row == row_above && p.span.to < span.from);
  });
  for (; piece != pieces_.end() && piece->span.row == row_above && piece->span.from < span.to;
       ++piece) {
    const Position from = std::max(piece->span.from, span.from - 1);
    const Position count = std::min(piece->span.to, span.to) - from;
    const std::size_t offset = piece->offset + (from - piece->span.from);
    std::copy_n(scores_.data() + offset, count, score + (from - span.from));
    std::copy_n(gaps_.data() + offset, count, gap + (from - span.from));
  }
  auto injection = std::partition_point(injections_.begin(), injections_.end(),
                                        [&](const Injection& i) { return i.entry.to < span.from; });
  for (; injection != injections_.end() && injection->entry.row == span.row &&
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
    no_pair = zeroed(no_pair_, span.width());
    dead = zeroed(dead_, span.width());
  };
  if (setup_.no_pair != nullptr && !setup_.no_pair->empty()) {
    const bool forward = setup_.direction == Direction::kForward;
    setup_.no_pair->for_each_overlap(
        forward ? span.box() : span.box().mirrored(), [&](std::size_t /*id*/, const Box& found) {
          start_masks();
          const Box box = (forward ? found : found.mirrored()).clipped_to(span.box());
          const auto bits = static_cast<Bits>(row_bits(span.row, box.top, box.bottom));
          for (Position k = box.left - span.from; k < box.right - span.from; ++k)
            no_pair[k] |= bits;
        });
  }
  const Frame& frame = setup_.frame;
  const auto dead_rows = [&](Position column) -> std::uint32_t {
    return ~row_bits(span.row, frame.first_row(column), frame.last_row(column) + 1);
  };
  if (dead_rows(span.from) != 0 || dead_rows(span.to - 1) != 0) {
    start_masks();
    for (Position k = 0; k < span.width(); ++k)
      dead[k] = static_cast<Bits>(dead_rows(span.from + k));
  }
  job_.no_pair = no_pair;
  job_.dead = dead;
}

template <class Value>
void Sweep<Value>::compute(const Span& span, bool keep_cells) {
  const auto width = static_cast<std::size_t>(span.width());
  load_codes(span);
  load_top(span);
  load_masks(span);
  const std::size_t offset = used_ + kStripPadding;
  job_.width = static_cast<int>(width);
  job_.bottom_score = scores_.reserve(offset + width, used_) + offset;
  job_.bottom_gap = gaps_.reserve(offset + width, used_) + offset;
  job_.column_max = column_max_.reserve(width);
  job_.cells = keep_cells ? cells_.reserve((width + kStripPadding) * kStripRows) : nullptr;
  kernel_.run(job_);

  const std::int64_t before = cells_computed_;
  cells_computed_ += span.width() * kStripRows;
  if (before / kCellsBetweenPolls != cells_computed_ / kCellsBetweenPolls) problem_.monitor.poll();
}

template <class Value>
void Sweep<Value>::compute_and_keep(const Span& span) {
  compute(span, false);
  pieces_.push_back({span, used_ + kStripPadding});
  used_ += kStripPadding + span.width();
}

template <class Value>
void Sweep<Value>::keep_only_last_strip() {
  const Position last_row = pieces_.back().span.row;
  std::erase_if(pieces_, [last_row](const Piece& piece) { return piece.span.row != last_row; });
  const std::size_t dropped = pieces_.front().offset;
  for (Piece& piece : pieces_) piece.offset -= dropped;
  std::copy(scores_.data() + dropped, scores_.data() + used_, scores_.data());
  std::copy(gaps_.data() + dropped, gaps_.data() + used_, gaps_.data());
  used_ -= dropped;
  if (!setup_.traceable) return;
  checkpoints_.push_back({history_.size(),
                          pieces_,
                          {scores_.data(), scores_.data() + used_},
                          {gaps_.data(), gaps_.data() + used_}});
}

template <class Value>
std::span<const Value> Sweep<Value>::run(const Span& span) {
  if (used_ > (setup_.traceable ? kKeptValues : kKeptValuesUntraced) &&
      span.row != pieces_.back().span.row &&
      pieces_.back().span.row - pieces_.front().span.row >=
          (setup_.traceable ? kKeptStrips : 1) * kStripRows) {
    keep_only_last_strip();
  }
  compute_and_keep(span);
  if (setup_.traceable) history_.push_back(span);
  return {job_.column_max, static_cast<std::size_t>(span.width())};
}

template <class Value>
void Sweep<Value>::undo() {
  used_ = pieces_.back().offset - kStripPadding;
  pieces_.pop_back();
  if (setup_.traceable) history_.pop_back();
}

template <class Value>
typename Sweep<Value>::Edge Sweep<Value>::last_edge() {
  const Piece& piece = pieces_.back();
  const auto width = static_cast<std::size_t>(piece.span.width());
  return {{scores_.data() + piece.offset, width}, {gaps_.data() + piece.offset, width}};
}

template <class Value>
void Sweep<Value>::inject(const Span& entry, Value value) {
  if (!injections_.empty() && injections_.back().entry.row != entry.row) injections_.clear();
  injections_.push_back({entry, value});
}

template <class Value>
void Sweep<Value>::rewind_to(std::size_t index) {
  if (checkpoints_.empty() || checkpoints_.back().next <= index) return;
  while (!checkpoints_.empty() && checkpoints_.back().next > index) checkpoints_.pop_back();
  pieces_.clear();
  used_ = 0;
  std::size_t next = 0;
  if (!checkpoints_.empty()) {
    const Checkpoint& checkpoint = checkpoints_.back();
    next = checkpoint.next;
    pieces_ = checkpoint.pieces;
    used_ = checkpoint.scores.size();
    std::copy(checkpoint.scores.begin(), checkpoint.scores.end(), scores_.data());
    std::copy(checkpoint.gaps.begin(), checkpoint.gaps.end(), gaps_.data());
  }
  for (; next < index; ++next) compute_and_keep(history_[next]);
}

template class Sweep<std::int16_t>;
template class Sweep<std::int32_t>;
template class Sweep<std::int64_t>;
template class Sweep<Int128>;

}  // namespace normalign::detail
