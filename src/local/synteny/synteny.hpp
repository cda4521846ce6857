#pragma once

#include <cstdint>
#include <vector>

#include "local/problem.hpp"

namespace normalign::detail {

struct ChainedPaths {
  std::vector<Path> paths;           ///< Best first.
  std::vector<std::int64_t> chains;  ///< Of each, from 1.
};

/// The problem's threshold, or if that is lower one that chance seldom passes. A weaker alignment
/// can only be kept beside a stronger one, so the first search need not look for it.
Ratio threshold_without_neighbours(const LocalProblem& problem);

/// Chains a greedy list, drops what no chain supports, and adds the alignments above the threshold
/// that it finds between a chain's neighbours and beyond its ends.
ChainedPaths keep_syntenic(const LocalProblem& problem, std::vector<Path> list);

}  // namespace normalign::detail
