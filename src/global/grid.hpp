#pragma once

#include <cstdint>
#include <vector>

#include "global/front.hpp"
#include "global/problem.hpp"
#include "normalign/execution.hpp"

namespace normalign::detail::tiles {

struct Tile {
  std::int64_t row = 0;
  std::int64_t column = 0;

  /// The tile of the cell that pairs these two residues.
  static Tile of_pair(std::int64_t target, std::int64_t query) {
    return {target / kSide, query / kSide};
  }
  [[nodiscard]] std::int64_t step() const { return row + column; }
  /// The tiles of an earlier step from which a path can reach this one.
  [[nodiscard]] Range sources(std::int64_t earlier_step) const {
    return {std::max<std::int64_t>(0, earlier_step - column), std::min(row, earlier_step) + 1};
  }
};

/// A problem's letters, laid out for the kernel, and the means to move a front across them.
template <class Lane>
class Grid {
 public:
  /// Neither sequence may be empty.
  Grid(const GlobalProblem& problem, Simd simd);

  /// From now on, splits wide fronts among the threads of the enclosing run_on_threads().
  void share_among(int threads) { threads_ = threads; }

  [[nodiscard]] Tile last_tile() const { return last_tile_; }
  [[nodiscard]] const Front<Lane>& origin() const { return origin_; }
  [[nodiscard]] std::int64_t cells() const { return cells_; }

  /// Sets `to` to the tiles `wanted` that lie `steps` (at most kMaxSteps) after `from`.
  /// `log` is as in Job, and counts tiles from the first of `from` that `wanted` depends on.
  void advance(const Front<Lane>& from, int steps, Range wanted, Front<Lane>& to,
               Lane* log = nullptr);

 private:
  void lay_out_letters(const GlobalProblem& problem);
  void lay_out_profile(const GlobalProblem& problem);
  [[nodiscard]] std::int64_t row_place(std::int64_t row) const;
  [[nodiscard]] std::int64_t column_place(std::int64_t column) const;
  void run_part(const Front<Lane>& from, int steps, Range part, Front<Lane>& to, Lane* log) const;

  void (*kernel_)(const Job<Lane>&);
  int threads_ = 1;
  Tile last_tile_;
  Front<Lane> origin_;
  Job<Lane> scores_;  ///< The members that every job shares.
  std::vector<Lane> rows_;
  std::vector<Lane> columns_;
  std::int64_t cells_ = 0;
};

}  // namespace normalign::detail::tiles
