#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <tuple>

#include "global/tile_replay.hpp"

namespace normalign::detail::tiles {

/// Finds where an alignment with free ends stops: on the last column if the target's overhang is
/// free, or on the last row if the query's is. Of equal ends it takes the one with the shortest
/// overhang, and then the target's.
template <class Lane>
class EndFinder {
 public:
  EndFinder(const GlobalProblem& problem, Grid<Lane>& grid)
      : problem_(problem), grid_(grid), replay_(problem, grid) {
    const std::int64_t rows = problem.rows();
    const std::int64_t columns = problem.columns();
    const auto border = [&](bool is_free, std::int64_t length) {
      return is_free ? problem.overhang_gain() * length : -problem.gap_open();
    };
    if (problem.frees_target()) offer({0, columns}, border(problem.frees_query(), columns));
    if (problem.frees_query()) offer({rows, 0}, border(problem.frees_target(), rows));
  }

  [[nodiscard]] Point best() const { return best_; }

  /// Looks at the front and the `steps - 1` after it. The front must lie within the matrix.
  void read(const Front<Lane>& front, int steps) {
    const std::int64_t last_step = front.step() + steps - 1;
    if (problem_.frees_target()) read_last_column(front, last_step);
    if (problem_.frees_query()) read_last_row(front, last_step);
  }

 private:
  static void ignore(std::int64_t /*i*/, std::int64_t /*j*/, Ways /*ways*/) {}

  /// The change in gain along a tile's input edge, after the residue at `offset`.
  [[nodiscard]] std::int64_t rest_of_edge(Tile tile, int edge, std::int64_t offset) const {
    std::int64_t change = 0;
    for (std::int64_t k = offset + 1; k < kSide; ++k) change += replay_.input(tile, edge + k);
    return change;
  }

  void read_last_column(const Front<Lane>& front, std::int64_t last_step) {
    const Tile last = grid_.last_tile();
    const Tile first{front.range().begin, last.column};
    const Tile goal{std::min(last_step - last.column, last.row), last.column};
    if (goal.row < first.row) return;
    replay_.log(front, goal);
    const std::int64_t column = problem_.columns() - 1;
    std::int64_t gain = front.top_corner_after(first.step() - front.step()) -
                        rest_of_edge(first, kAbove, column % kSide);
    for (std::int64_t top = first.row * kSide; top <= goal.row * kSide; top += kSide) {
      const std::int64_t rows = std::min<std::int64_t>(kSide, problem_.rows() - top);
      const TileEdges edges = replay_.replay(top + rows - 1, column, ignore);
      for (std::int64_t i = 0; i < rows; ++i) {
        gain += edges.down_last_column[i];
        offer({top + i + 1, column + 1}, gain);
      }
    }
  }

  void read_last_row(const Front<Lane>& front, std::int64_t last_step) {
    const Tile last = grid_.last_tile();
    const Tile first{last.row, front.step() - (front.range().end - 1)};
    const Tile goal{last.row, std::min(last_step - last.row, last.column)};
    if (goal.column < first.column) return;
    replay_.log(front, goal);
    const std::int64_t row = problem_.rows() - 1;
    std::int64_t gain = front.bottom_corner_after(first.step() - front.step()) -
                        rest_of_edge(first, kLeft, row % kSide);
    for (std::int64_t side = first.column * kSide; side <= goal.column * kSide; side += kSide) {
      const std::int64_t columns = std::min<std::int64_t>(kSide, problem_.columns() - side);
      const TileEdges edges = replay_.replay(row, side + columns - 1, ignore);
      for (std::int64_t j = 0; j < columns; ++j) {
        gain += edges.along_last_row[j];
        offer({row + 1, side + j + 1}, gain);
      }
    }
  }

  void offer(Point end, std::int64_t gain) {
    const std::int64_t score = gain - problem_.overhang_gain() * (end.row + end.column);
    if (score < best_score_) return;
    if (std::tuple(score, end.row + end.column, end.column) >
        std::tuple(best_score_, best_.row + best_.column, best_.column)) {
      best_score_ = score;
      best_ = end;
    }
  }

  const GlobalProblem& problem_;
  Grid<Lane>& grid_;
  TileReplay<Lane> replay_;
  Point best_;
  std::int64_t best_score_ = std::numeric_limits<std::int64_t>::min();
};

}  // namespace normalign::detail::tiles
