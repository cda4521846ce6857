#pragma once

#include <cstdint>
#include <vector>

#include "local/problem/problem.hpp"
#include "local/problem/shard.hpp"

namespace normalign::detail {

/// Every path above the threshold whose prefixes are not negative has a cell in one of the boxes:
/// the cell where it first passes the scan's hit score under H(threshold), or the one before.
struct Hits {
  std::vector<Box> boxes;  ///< Each within one pair of records.
  /// Up to that cell, no prefix of the path scores this many best pairs.
  std::int64_t prefix_pairs = 0;
  /// By how much that is less for some boxes, since machines that share a scan may filter unalike.
  std::int64_t prefix_spread = 0;

  /// The hit score is at least this many best pairs.
  [[nodiscard]] std::int64_t passed_pairs() const { return prefix_pairs - prefix_spread - 2; }
  void add(const Hits& more);
};

struct TileShape {
  Position rows = 16384;
  Position columns = 262144;
};

/// One conservative pass over the shard's tiles of the whole matrix.
Hits scan_matrix(const LocalProblem& problem, Shard shard, TileShape shape = {});

}  // namespace normalign::detail
