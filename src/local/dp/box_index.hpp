#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "local/problem/geometry.hpp"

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
    entries_.push_back({box, kNone});
    if (grid->members.size() <= kLookupCost) return;
    if (2 * grid->members.size() <= grid->latest.size()) return file(*grid, id);
    grid->latest.assign(std::bit_ceil(4 * grid->members.size()), kNone);
    for (const std::size_t member : grid->members) file(*grid, member);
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
      if (grid.latest.empty() ||
          static_cast<std::size_t>(squares) * kLookupCost >= grid.members.size()) {
        std::for_each(grid.members.begin(), grid.members.end(), offer);
        continue;
      }
      for (Position row = first_row; row <= last_row; ++row) {
        for (Position column = first_column; column <= last_column; ++column) {
          for (std::size_t id = grid.latest[grid.slot(row, column)]; id != kNone;
               id = entries_[id].earlier) {
            const Box& box = entries_[id].box;
            if (box.top >> grid.shift == row && box.left >> grid.shift == column) offer(id);
          }
        }
      }
    }
  }

 private:
  static constexpr int kFinestShift = 11;
  static constexpr int kShiftStep = 3;
  static constexpr std::size_t kLookupCost = 4;  // in box comparisons
  static constexpr std::size_t kNone = ~std::size_t{0};

  struct Entry {
    Box box;
    std::size_t earlier = kNone;  // in the same slot
  };
  struct Grid {
    int shift = 0;
    Position longest_side = 0;
    std::vector<std::size_t> members;
    std::vector<std::size_t> latest;  // A hash table over the squares; empty while members are few.

    [[nodiscard]] std::size_t slot(Position row, Position column) const {
      // Neighbours in a row get neighbouring slots, and so share a cache line.
      return ((static_cast<std::uint64_t>(row) * 0x9E3779B97F4A7C15 >> 32U) + column) &
             (latest.size() - 1);
    }
  };

  void file(Grid& grid, std::size_t id) {
    Entry& entry = entries_[id];
    std::size_t& latest =
        grid.latest[grid.slot(entry.box.top >> grid.shift, entry.box.left >> grid.shift)];
    entry.earlier = latest;
    latest = id;
  }

  std::vector<Entry> entries_;
  std::vector<Grid> grids_;
};

}  // namespace normalign::detail
