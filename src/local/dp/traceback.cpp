#include "core/cigar.hpp"
#include "local/dp/sweep.hpp"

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
    while (score_ > 0 && (row_ >= 0 || enter(span_.row - kStripRows, span_.from + column_))) step();
    path.box.top = span_.row + row_ + 1;
    path.box.left = span_.from + column_ + 1;
    path.cigar.assign(cigar_.rbegin(), cigar_.rend());
    return path;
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
    const Piece& piece =
        *std::partition_point(sweep_.pieces_.begin(), sweep_.pieces_.end(),
                              [&](const Piece& p) { return p.span < *(after - 1); });
    if (piece.cells != kNotKept) {
      cells_ = sweep_.buffers_->cells.data() + piece.cells;
    } else {
      cells_ = sweep_.buffers_->traced_cells.reserve((span_.width() + kStripPadding) * kStripRows);
      sweep_.compute(nullptr, cells_);
    }
    row_ = kStripRows - 1;
    column_ = column - span_.from;
    return true;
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
    const Code target = job_.rows[row_];
    const Code query = job_.columns[column_ * job_.column_step];
    bool identical = target == query;
    Value pair = identical ? job_.match : job_.mismatch;
    if (job_.table != nullptr) pair = job_.table[target * job_.table_stride + query];
    if (cell(row_ - 1, column_ - 1) + pair != score_) return false;
    if (job_.table != nullptr) identical = sweep_.problem_.model.identical(target, query);
    append(cigar_, identical ? Op::kMatch : Op::kMismatch);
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
  Span span_;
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
