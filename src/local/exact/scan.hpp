#pragma once

#include <cstdint>
#include <vector>

#include "local/cluster/shard.hpp"
#include "local/problem.hpp"

namespace normalign::detail {

/// Every path above the threshold whose prefixes are not negative has a cell in one of the boxes,
/// and up to that cell its prefixes score less than `prefix_pairs` best pairs under H(threshold).
struct Hits {
  std::vector<Box> boxes;  ///< Each within one pair of records.
  std::int64_t prefix_pairs = 0;
};

struct TileShape {
  Position rows = 16384;
  Position columns = 262144;
};

/// One conservative pass over the shard's tiles of the whole matrix.
Hits scan_matrix(const LocalProblem& problem, Shard shard, TileShape shape = {});

}  // namespace normalign::detail
