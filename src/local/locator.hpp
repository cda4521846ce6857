#pragma once

#include <vector>

#include "local/problem.hpp"
#include "local/seeded/seed_bands.hpp"
#include "normalign/bands.hpp"

namespace normalign::detail {

/// Turns positions on a problem's axes into coordinates in the records that they were made from.
struct Locator {
  const LocalProblem& problem;
  const Sequences& targets;
  const Sequences& queries;

  [[nodiscard]] std::vector<Alignment> alignments(std::vector<Path> paths) const;
  /// These two sort their results.
  [[nodiscard]] std::vector<Match> matches(std::vector<Seed> seeds) const;
  [[nodiscard]] std::vector<Band> bands(const std::vector<SeedBand>& seed_bands) const;
};

}  // namespace normalign::detail
