#pragma once

#include <cstdint>
#include <vector>

#include "local/chain/seed_bands.hpp"
#include "local/solve/masks.hpp"

namespace normalign::detail {

struct GrownBands {
  std::vector<Region> regions;
  std::int64_t crowded_seeds = 0;  ///< Left out because they lie in a long tandem repeat.
};

/// Grows a band from each seed that no earlier band or masked box covers, the leaders first and the
/// strongest first, and bridges near ones. The result does not depend on the number of threads.
GrownBands grow_bands(const LocalProblem& problem, const Masks& masks, ClippedBands seeds,
                      std::int64_t band_width, std::int64_t max_occurrences, bool is_per_query);

/// A band's cells exactly.
Region region_of(const LocalProblem& problem, const SeedBand& band);

}  // namespace normalign::detail
