#pragma once

#include <cstdint>

#include "local/plan/plan.hpp"

// What a seeded search says about repeats. `has_warned` keeps it from saying twice that they
// abound.
namespace normalign::detail {

/// Warns if the seeds of a share of the query point to a search of minutes and gigabytes.
void warn_if_seeds_abound(const LocalProblem& problem, const Plan& plan, std::int64_t seeds,
                          double share, bool& has_warned);
void warn_if_bands_abound(const LocalProblem& problem, const Plan& plan, std::int64_t bands,
                          bool& has_warned);

void warn_of_skipped_seeds(const LocalProblem& problem, std::int64_t skipped,
                           std::int64_t max_occurrences, bool repeats_abound);

}  // namespace normalign::detail
