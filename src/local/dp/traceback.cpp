#include "core/cigar.hpp"
#include "local/dp/sweep.hpp"
#include "local/problem/base_words.hpp"

namespace normalign::detail {

/// Walks back through one strip at a time. Only scores are stored:
/// a gap is found by looking for the cell that explains the score.
template <class Value>
class Sweep<Value>::Tracer {
 public:
  explicit Tracer(Sweep& sweep)
      : sweep_(sweep), job_(sweep.job_), cigar_(sweep.buffers_->reversed_cigar) {
    cigar_.clear();
    const int lanes = sweep.kernel_.lanes;
    const int depth = kStripRows / lanes;
    for (int lane = 0; lane < lanes; ++lane) {
      for (int k = 0; k < depth; ++k)
        row_offset_[lane * depth + k] = lane * kStripRows + k * lanes + lanes - 1 - lane;
    }
  }

  Path trace(const Span& span, Value score) {
    enter(span.row, span.to - 1);
    find_first(score);
    return trace_from_here();
  }

  Path trace_from(Position strip_row, Position row, Position column) {
    enter(strip_row, column);
    row_ = static_cast<int>(row - strip_row);
    return trace_from_here();
  }

 private:
  Path trace_from_here() {
    Path path;
    path.box.bottom = span_.row + row_ + 1;
    path.box.right = span_.from + column_ + 1;
    score_ = cell(row_, column_);
    while (score_ > 0) {
      if (row_ < 0 && cross_strip_above()) continue;
      if (row_ < 0 && !enter(span_.row - kStripRows, span_.from + column_)) break;
      step();
    }
    path.box.top = span_.row + row_ + 1;
    path.box.left = span_.from + column_ + 1;
    path.cigar.assign(cigar_.rbegin(), cigar_.rend());
    return path;
  }

  /// The nearest before this piece that holds the column of the strip; null if the sweep has none.
  [[nodiscard]] const Piece* piece_before(const Piece* piece, Position strip_row,
                                          Position column) const {
    while (piece != sweep_.pieces_.data()) {
      const Span& span = (--piece)->span;
      if (span.row < strip_row || (span.row == strip_row && span.from <= column))
        return span.row == strip_row && column < span.to ? piece : nullptr;
    }
    return nullptr;
  }

  /// If the diagonal through the strip above explains the score from that strip's top edge, it
  /// explains every cell between, and those need not be computed.
  bool cross_strip_above() {
    if (in_deletion_ || job_.table != nullptr) return false;
    const Position end = span_.from + column_ + 1;
    const Span square{span_.row - kStripRows, end - kStripRows, end};
    const Piece* const own = piece_before(piece_, square.row, end - 1);
    if (own == nullptr || own->is_masked || own->span.from > square.from) return false;
    const Piece* const above = piece_before(own, square.row - kStripRows, square.from - 1);
    if (above == nullptr) return false;
    Box box = square.box();
    const bool is_forward = sweep_.setup_.direction == Direction::kForward;
    if (!is_forward) box = box.mirrored();
    const Code* const target = sweep_.problem_.target.codes() + box.top;
    const Code* const query = sweep_.problem_.query.codes() + box.left;
    const Value top =
        sweep_.buffers_->scores.data()[above->offset + square.from - 1 - above->span.from];
    const int count = mismatches_in(target, query, kStripRows);
    const Int128 lowest = top + Int128{job_.mismatch} * count;
    if (lowest <= 0 || lowest + Int128{job_.match} * (kStripRows - count) != score_) return false;
    for (int left = kStripRows; left > 0;) {
      const auto run = static_cast<int>(
          is_forward ? matching_run_before(target + left, query + left, left)
                     : matching_run(target + kStripRows - left, query + kStripRows - left, left));
      append(cigar_, Op::kMatch, run);
      if ((left -= run + 1) >= 0) append(cigar_, Op::kMismatch);
    }
    piece_ = own;
    span_ = square;
    column_ = -1;
    score_ = top;
    return true;
  }

  /// False above the first span, where a path can only have been injected.
  bool enter(Position strip_row, Position column) {
    const std::vector<Span>& history = sweep_.history_;
    const auto after =
        std::upper_bound(history.begin(), history.end(), Span{strip_row, column, Frame::kFar});
    if (after == history.begin()) return false;
    span_ = {strip_row, (after - 1)->from, column + 1};
    sweep_.rewind_to(after - 1 - history.begin());
    sweep_.load(span_);
    piece_ = &*std::ranges::lower_bound(sweep_.pieces_, Span{strip_row, span_.from, -Frame::kFar},
                                        {}, &Piece::span);
    if (piece_->cells != kNotKept) {
      cells_ = sweep_.buffers_->cells.data() + piece_->cells;
    } else {
      compute_cells(piece_->span);
    }
    row_ = kStripRows - 1;
    column_ = column - span_.from;
    return true;
  }

  void compute_cells(const Span& whole) {
    const std::size_t count = (span_.width() + kStripPadding) * kStripRows;
    cells_ = sweep_.buffers_->traced_cells.reserve(count);
    if (!whole.is_straight) return void(sweep_.compute(nullptr, cells_));
    std::fill_n(cells_, count, 0);
    const std::array<Value, kStripRows> diagonal = sweep_.diagonal_from(lead_of(whole));
    for (int row = 0; row < kStripRows; ++row)
      cells_[(lead_of(whole) + row) * kStripRows + row_offset_[row]] = diagonal[row];
  }

  /// A step holds cells of as many columns as there are lanes, and some from beyond the span.
  void find_first(Value score) {
    const int lanes = sweep_.kernel_.lanes;
    const int depth = kStripRows / lanes;
    column_ = span_.width();
    constexpr Position kSteps = 8;
    Position step = 0;
    while (step + kSteps < column_ &&
           greatest<Value>({cells_ + step * kStripRows, kSteps * kStripRows}) < score)
      step += kSteps;
    for (; step < column_ + lanes - 1; ++step) {
      if (greatest<Value>({cells_ + step * kStripRows, kStripRows}) < score) continue;
      for (int row = 0; row < kStripRows; ++row) {
        const Position column = step - row / depth;
        if (column < 0 || column >= column_ || cell(row, column) != score) continue;
        row_ = row;
        column_ = column;
      }
    }
  }

  [[nodiscard]] Value cell(int row, Position column) const {
    if (row < 0) return job_.top_score[column];
    return column < 0 ? 0 : cells_[column * kStripRows + row_offset_[row]];
  }

  void step() {
    if (in_deletion_) {
      continue_deletion();
    } else if (take_matches() || take_pair()) {
      return;
    } else if (deletion_explains_score()) {
      delete_row();
    } else {
      take_insertion();
    }
  }

  /// No cell scores less than its predecessor and a match, so if the first cell of a run explains
  /// the last, it explains all between.
  bool take_matches() {
    if (job_.table != nullptr || job_.no_pair != nullptr) return false;
    const int most = static_cast<int>(std::min<Position>(row_, column_)) + 1;
    const Code* const target = job_.rows + row_;
    const Code* query = job_.columns + column_ * job_.column_step;
    int run = 0;
    for (; run < most && target[-run] == *query; query -= job_.column_step) ++run;
    if (run == 0 || cell(row_ - run, column_ - run) + run * job_.match != score_) return false;
    append(cigar_, Op::kMatch, run);
    score_ -= static_cast<Value>(run * job_.match);
    row_ -= run;
    column_ -= run;
    return true;
  }

  bool take_pair() {
    if (job_.no_pair != nullptr && ((job_.no_pair[column_] >> row_) & 1) != 0) return false;
    const Value pair = sweep_.pair_at(row_, column_);
    if (cell(row_ - 1, column_ - 1) + pair != score_) return false;
    const Code target = job_.rows[row_];
    const Code query = job_.columns[column_ * job_.column_step];
    const bool is_match =
        job_.table == nullptr ? target == query : sweep_.problem_.model.identical(target, query);
    append(cigar_, is_match ? Op::kMatch : Op::kMismatch);
    score_ -= pair;
    --row_;
    --column_;
    return true;
  }

  [[nodiscard]] bool deletion_explains_score() const {
    Value gap = job_.top_gap[column_];
    for (int row = 0; row < row_; ++row) {
      gap = std::max<Value>(gap - job_.gap_next, cell(row, column_) - job_.gap_first);
    }
    return gap == score_;
  }

  /// Afterwards score_ is what the gap brings into the row below.
  void delete_row() {
    append(cigar_, Op::kDeletion);
    in_deletion_ = true;
    --row_;
  }

  void continue_deletion() {
    in_deletion_ = cell(row_, column_) - job_.gap_first != score_;
    score_ += in_deletion_ ? job_.gap_next : job_.gap_first;
    if (in_deletion_) delete_row();
  }

  void take_insertion() {
    std::uint32_t length = 1;
    for (; cell(row_, column_ - length) - job_.gap_first != score_; ++length)
      score_ += job_.gap_next;
    append(cigar_, Op::kInsertion, length);
    score_ += job_.gap_first;
    column_ -= length;
  }

  Sweep& sweep_;
  const StripJob<Value>& job_;
  std::array<int, kStripRows> row_offset_{};
  Cigar& cigar_;
  Value* cells_ = nullptr;
  const Piece* piece_ = nullptr;
  Span span_;    // The part of it that the path can use.
  int row_ = 0;  // Within span_, like column_.
  Position column_ = 0;
  Value score_ = 0;
  bool in_deletion_ = false;
};

template <class Value>
Path Sweep<Value>::trace(const Span& span, Value score) {
  return Tracer(*this).trace(span, score);
}

template <class Value>
Path Sweep<Value>::trace_from_corner() {
  const Box& box = setup_.frame.box;
  return Tracer(*this).trace_from(history_.back().row, box.bottom - 1, box.right - 1);
}

template Path Sweep<std::int16_t>::trace(const Span&, std::int16_t);
template Path Sweep<std::int32_t>::trace(const Span&, std::int32_t);
template Path Sweep<std::int64_t>::trace(const Span&, std::int64_t);
template Path Sweep<Int128>::trace(const Span&, Int128);
template Path Sweep<std::int16_t>::trace_from_corner();
template Path Sweep<std::int32_t>::trace_from_corner();
template Path Sweep<std::int64_t>::trace_from_corner();
template Path Sweep<Int128>::trace_from_corner();

}  // namespace normalign::detail
