#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "runtime/monitor.hpp"
#include "suboptimal/problem.hpp"

namespace normalign::detail::suboptimal {

/// A forward matrix that can be read from its last row up. It keeps about twice the square root
/// of its rows, and computes each row twice.
template <class Cell>
class CheckpointedRows {
 public:
  /// `above` is empty for row 0. `row` may be shorter than the matrix is wide.
  using Fill =
      std::function<void(std::int64_t i, std::span<const Cell> above, std::span<Cell> row)>;

  static double bytes(const NearOptimalProblem& problem) {
    const std::int64_t stride = stride_of(problem);
    const std::int64_t rows = problem.last_i() / stride + stride + 2;
    return static_cast<double>(rows) * static_cast<double>(problem.last_j() + 1) * sizeof(Cell);
  }

  CheckpointedRows(const NearOptimalProblem& problem, Fill fill, Monitor& monitor)
      : fill_(std::move(fill)),
        monitor_(monitor),
        stride_(stride_of(problem)),
        segment_(stride_ + 1, Row(problem.last_j() + 1)) {
    monitor.begin_stage("forward", problem.last_i());
    Row& row = segment_[0];
    Row& above = segment_[1];
    fill_(0, {}, row);
    for (std::int64_t i = 1; i <= problem.last_i(); ++i) {
      if ((i - 1) % stride_ == 0) checkpoints_.push_back(row);
      std::swap(row, above);
      fill_(i, above, row);
      monitor.advance(1);
    }
    last_cell_ = row.back();
    segment_start_ = problem.last_i();
  }

  [[nodiscard]] const Cell& last_cell() const { return last_cell_; }

  /// Makes rows `i` and `i - 1` readable up to column `last_j`. Neither may grow between calls.
  void rewind_to(std::int64_t i, std::int64_t last_j) {
    if (i > segment_start_ || i == 0) return;
    segment_start_ = (i - 1) / stride_ * stride_;
    segment_[0] = std::move(checkpoints_[segment_start_ / stride_]);
    for (std::int64_t step = 1; segment_start_ + step <= i; ++step) {
      fill_(segment_start_ + step, segment_[step - 1], std::span(segment_[step]).first(last_j + 1));
      monitor_.poll();
    }
  }

  [[nodiscard]] const Cell* row(std::int64_t i) const {
    return segment_[i - segment_start_].data();
  }

 private:
  using Row = std::vector<Cell>;

  static std::int64_t stride_of(const NearOptimalProblem& problem) {
    return 1 + static_cast<std::int64_t>(std::sqrt(static_cast<double>(problem.last_i())));
  }

  Fill fill_;
  Monitor& monitor_;
  std::int64_t stride_;
  std::vector<Row> checkpoints_;
  std::vector<Row> segment_;
  std::int64_t segment_start_ = 0;
  Cell last_cell_;
};

}  // namespace normalign::detail::suboptimal
