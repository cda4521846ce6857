#pragma once

#include <optional>
#include <vector>

#include "local/dp/forbidden_pairs.hpp"
#include "local/problem/problem.hpp"

// Exact passes over a region. Each takes the narrowest lanes that hold its scores.
namespace normalign::detail {

enum class Wanted { kAboveLambda, kAtLeastLambda };

/// The path with the greatest H(lambda), if its normalized score is as wanted. Of equal paths it
/// takes the one that ends in the first column, then in the first row.
std::optional<Path> best_path(const LocalProblem& problem, const Region& region,
                              const ForbiddenPairs& no_pair, Ratio lambda,
                              Wanted wanted = Wanted::kAboveLambda);

/// The greatest H(lambda) of a path that ends in a strip, and about where.
struct Peak {
  double height = 0;  ///< In model units.
  Position column = 0;
};

struct LiveParts {
  std::vector<Region> regions;
  std::vector<std::vector<Peak>> peaks;  ///< For each strip of each.
};

/// The connected parts of the region that between them hold every path above lambda.
LiveParts live_parts(const LocalProblem& problem, const Region& region,
                     const ForbiddenPairs& no_pair, Ratio lambda);

}  // namespace normalign::detail
