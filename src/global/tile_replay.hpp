#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "global/grid.hpp"

namespace normalign::detail::tiles {

/// The three ways into a cell, relative to the cell diagonally before it.
struct Ways {
  std::int64_t pair = 0;
  std::int64_t insertion = 0;
  std::int64_t deletion = 0;
};

/// The changes in gain along the edges of a tile's cells, as far as they were computed.
struct TileEdges {
  std::array<std::int64_t, kSide> down_last_column{};
  std::array<std::int64_t, kSide> along_last_row{};
};

/// Single cells, which the kernel does not keep: it logs the inputs of every tile that one tile
/// depends on, and any of those can then be computed again.
template <class Lane>
class TileReplay {
 public:
  TileReplay(const GlobalProblem& problem, Grid<Lane>& grid)
      : problem_(problem),
        grid_(grid),
        log_(std::min<std::int64_t>(kMaxSteps, grid.last_tile().step() + 1) * kLogStep) {}

  /// The goal must lie fewer than kMaxSteps after the front.
  void log(const Front<Lane>& start, Tile goal) {
    const int steps = static_cast<int>(goal.step() - start.step()) + 1;
    grid_.advance(start, steps, {goal.row, goal.row + 1}, scratch_, log_.data());
    first_step_ = start.step();
    first_row_ = std::max(start.range().begin, goal.row - steps);
  }

  [[nodiscard]] std::int64_t input(Tile tile, std::int64_t line) const {
    return log_[(tile.step() - first_step_) * kLogStep + line * kLogStride + tile.row - first_row_];
  }

  /// Computes the tile of this cell as far as the cell, calling visit(i, j, ways) on the way.
  template <class Visit>
  TileEdges replay(std::int64_t row, std::int64_t column, const Visit& visit) const {
    const Tile tile = Tile::of_pair(row, column);
    const std::int64_t top = tile.row * kSide;
    const std::int64_t side = tile.column * kSide;
    const std::int64_t gap_open = problem_.gap_open();
    TileEdges edges;
    auto& above = edges.along_last_row;
    std::array<std::int64_t, kSide> deletion{};
    for (int j = 0; j < kSide; ++j) {
      above[j] = input(tile, kAbove + j);
      deletion[j] = input(tile, kDeletion + j);
    }
    for (std::int64_t i = 0; i <= row - top; ++i) {
      std::int64_t left = input(tile, kLeft + i);
      std::int64_t insertion = input(tile, kInsertion + i);
      for (std::int64_t j = 0; j <= column - side; ++j) {
        const std::int64_t pair =
            problem_.gain(problem_.target()[top + i], problem_.query()[side + j]);
        visit(i, j, Ways{pair, insertion, deletion[j]});
        const std::int64_t best = std::max(pair, std::max(insertion, deletion[j]));
        insertion = std::max(insertion, best - gap_open) - above[j];
        deletion[j] = std::max(deletion[j], best - gap_open) - left;
        above[j] = best - std::exchange(left, best - above[j]);
      }
      edges.down_last_column[i] = left;
    }
    return edges;
  }

 private:
  static constexpr std::int64_t kLogStep = std::int64_t{kInputs} * kLogStride;

  const GlobalProblem& problem_;
  Grid<Lane>& grid_;
  std::vector<Lane> log_;
  Front<Lane> scratch_;
  std::int64_t first_step_ = 0;
  std::int64_t first_row_ = 0;
};

}  // namespace normalign::detail::tiles
