#pragma once

#include <cstdint>
#include <vector>

#include "local/dp/box_index.hpp"
#include "local/region/extension.hpp"

namespace normalign::detail {

/// The connected regions that the promising extensions' bands form, with the bridges between them.
/// `index` has the bounds of each extension, under its number.
std::vector<Region> regions_around(const LocalProblem& problem, const RoughScores& scores,
                                   std::vector<Extension> extensions, const BoxIndex& index,
                                   std::int64_t band_width);

}  // namespace normalign::detail
