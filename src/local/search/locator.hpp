#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "local/chain/seed_bands.hpp"
#include "local/problem/problem.hpp"
#include "normalign/bands.hpp"

namespace normalign::detail {

/// Turns positions on a problem's axes into coordinates in the records that they were made from.
struct Locator {
  const LocalProblem& problem;
  const Sequences& targets;
  const Sequences& queries;

  /// A path that crosses the origin of a circle gives linked rows. The two lists may have a number
  /// for each path.
  [[nodiscard]] std::vector<Alignment> alignments(
      std::vector<Path> paths, std::span<const std::int64_t> chains = {},
      std::span<const std::int64_t> qualities = {}) const;
  /// These two sort their results.
  [[nodiscard]] std::vector<Match> matches(std::vector<Anchor> seeds) const;
  [[nodiscard]] std::vector<Band> bands(const std::vector<SeedBand>& seed_bands) const;
};

}  // namespace normalign::detail
