#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "local/dp/geometry.hpp"

namespace normalign::detail {

/// Finds the boxes that overlap a query. Each box is filed by its upper left corner, in a grid
/// whose squares are at least its size.
class BoxIndex {
 public:
  /// Boxes are numbered in the order they are added.
  void add(const Box& box) {
    const Position side = std::max(box.bottom - box.top, box.right - box.left);
    int shift = kFinestShift;
    while (side > Position{1} << shift) shift += kShiftStep;
    auto grid = std::find_if(grids_.begin(), grids_.end(),
                             [shift](const Grid& g) { return g.shift == shift; });
    if (grid == grids_.end()) grid = grids_.insert(grid, Grid{shift, 0, {}, {}});
    const std::size_t id = entries_.size();
    grid->longest_side = std::max(grid->longest_side, side);
    grid->members.push_back(id);
    const std::uint64_t square = key(box.top >> shift, box.left >> shift);
    std::size_t& latest = grid->latest_in_square.try_emplace(square, kNone).first->second;
    entries_.push_back({box, latest});
    latest = id;
  }

  [[nodiscard]] bool empty() const { return entries_.empty(); }

  /// Calls visit(number, box) once for each, in an order that depends on the boxes alone.
  template <class Visit>
  void for_each_overlap(const Box& query, const Visit& visit) const {
    const auto offer = [&](std::size_t id) {
      if (entries_[id].box.overlaps(query)) visit(id, entries_[id].box);
    };
    for (const Grid& grid : grids_) {
      const Position first_row = (query.top - grid.longest_side) >> grid.shift;
      const Position last_row = (query.bottom - 1) >> grid.shift;
      const Position first_column = (query.left - grid.longest_side) >> grid.shift;
      const Position last_column = (query.right - 1) >> grid.shift;
      const Position squares = (last_row - first_row + 1) * (last_column - first_column + 1);
      if (squares * kLookupCost >= static_cast<Position>(grid.members.size())) {
        std::for_each(grid.members.begin(), grid.members.end(), offer);
        continue;
      }
      for (Position row = first_row; row <= last_row; ++row) {
        for (Position column = first_column; column <= last_column; ++column) {
          for (std::size_t id = grid.latest(key(row, column)); id != kNone;
               id = entries_[id].earlier)
            offer(id);
        }
      }
    }
  }

 private:
  static constexpr int kFinestShift = 11;
  static constexpr int kShiftStep = 3;
  static constexpr Position kLookupCost = 8;  // in box comparisons
  static constexpr std::size_t kNone = ~std::size_t{0};

  struct Entry {
    Box box;
    std::size_t earlier = kNone;  // in the same square
  };
  struct Grid {
    int shift = 0;
    Position longest_side = 0;
    std::vector<std::size_t> members;
    std::unordered_map<std::uint64_t, std::size_t> latest_in_square;

    [[nodiscard]] std::size_t latest(std::uint64_t square) const {
      const auto found = latest_in_square.find(square);
      return found == latest_in_square.end() ? kNone : found->second;
    }
  };

  static std::uint64_t key(Position row, Position column) {
    return (static_cast<std::uint64_t>(row) << 32U) + static_cast<std::uint64_t>(column);
  }

  std::vector<Entry> entries_;
  std::vector<Grid> grids_;
};

}  // namespace normalign::detail
