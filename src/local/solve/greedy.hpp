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

/// The order of the greedy list. Ties go to the longer path, then to the one that ends in the first
/// column, then in the first row; so the list does not depend on how the work is divided.
bool comes_before(const LocalProblem& problem, const Path& a, const Path& b);

/// Into that order; with `is_per_query`, into one list for each query record, in their order.
void sort_lists(const LocalProblem& problem, bool is_per_query, std::vector<Path>& paths);

/// The first `limit` entries of the greedy list, restricted to paths within one region. Of equal
/// paths to one cell it takes that of Sweep::trace(). The regions must hold no masked residue.
std::vector<Path> greedy_list(const LocalProblem& problem, const RegionSource& regions,
                              std::size_t limit, const Masks& earlier);
inline std::vector<Path> greedy_list(const LocalProblem& problem, const RegionSource& regions,
                                     std::size_t limit) {
  return greedy_list(problem, regions, limit, Masks(problem));
}

/// The same for each query record alone, one list after another.
std::vector<Path> greedy_lists_by_query(const LocalProblem& problem, const RegionSource& regions,
                                        std::size_t limit);

}  // namespace normalign::detail
