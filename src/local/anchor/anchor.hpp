#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "core/stretches.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// Pairs without a gap: an exact match, or the best stretch of a diagonal around a shared word.
struct Anchor {
  Position row = 0;
  Position column = 0;
  std::int32_t length = 0;
  std::int32_t score = 0;  ///< As Evidence. An exact match has its FlankTest's, if there was one.

  [[nodiscard]] Position diagonal() const { return column - row; }
  [[nodiscard]] Position end_row() const { return row + length; }
  [[nodiscard]] Position end_column() const { return column + length; }
  [[nodiscard]] Box box() const { return {row, row + length, column, column + length}; }
  /// Rows [top, bottom) of its diagonal, with a score in proportion.
  [[nodiscard]] Anchor part(Position top, Position bottom) const {
    return {top, top + diagonal(), static_cast<std::int32_t>(bottom - top),
            static_cast<std::int32_t>(score * (bottom - top) / length)};
  }
  friend auto operator<=>(const Anchor&, const Anchor&) = default;
};

/// Anchors of one pair of records, each of which starts and ends after the one before on both axes.
using AnchorChain = std::vector<Anchor>;

inline Box bounds_of(std::span<const Anchor> chain) {
  return spanning(chain.front().box(), chain.back().box());
}

/// How many pairs of two neighbours in a chain hold the same residues.
inline Position overlap_of(const Anchor& earlier, const Anchor& later) {
  return std::max<Position>(-between(earlier.box(), later.box()).along(), 0);
}

struct SeedHarvest {
  std::vector<Anchor> seeds;
  std::int64_t matches = 0;  ///< Kept or not.
  std::int64_t skipped = 0;  ///< Query positions.
  Stretches repeats;         ///< Long stretches of the query in which many words were too frequent.

  void add(const SeedHarvest& more) {
    seeds.insert(seeds.end(), more.seeds.begin(), more.seeds.end());
    repeats.insert(repeats.end(), more.repeats.begin(), more.repeats.end());
    matches += more.matches;
    skipped += more.skipped;
  }
};

}  // namespace normalign::detail
