#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "local/solve/polish.hpp"

namespace normalign::detail {

/// The first `limit` entries of the greedy list, restricted to parts of some long paths and the
/// cells near their ends. `make_path` is called once for each index below `count`, from any thread.
std::vector<Path> list_along_paths(const LocalProblem& problem, Masks masks, std::size_t count,
                                   const std::function<Path(std::size_t)>& make_path,
                                   std::size_t limit);

}  // namespace normalign::detail
