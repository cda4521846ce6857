#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "local/solve/masks.hpp"

namespace normalign::detail {

/// Regions that share no cell, made on demand because whole diagonals can be large.
struct RegionSource {
  std::size_t count = 0;
  /// Called once for each index, from any thread.
  std::function<Region(std::size_t)> make;
};

RegionSource source_of(std::vector<Region> regions);

/// The first `limit` entries of the greedy list, restricted to paths within one region.
/// Ties go to the longer path, then to the one that ends in the first column, then in the first
/// row, and then as Sweep::trace() has it; so the list does not depend on how the work is divided.
std::vector<Path> greedy_list(const LocalProblem& problem, const RegionSource& regions,
                              std::size_t limit);

/// The list of one region, given what earlier alignments forbid. It starts no stage of progress, so
/// many may run at once.
std::vector<Path> greedy_list_beside(const LocalProblem& problem, const Masks& earlier,
                                     Region region);

}  // namespace normalign::detail
