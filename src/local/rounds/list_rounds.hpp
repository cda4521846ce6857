#pragma once

#include "local/rounds/candidates.hpp"

namespace normalign::detail {

/// The two halves of a round, on the problem that is left for it. Machines can share the first.
Candidates candidates_of(const Round& round, const LocalProblem& left, const Plan& plan,
                         TargetIndex& index, Shard shard, SearchLog& log);
void solve_round(PartialList& list, const Round& round, const LocalProblem& left,
                 Candidates candidates);

/// Adds the best alignments to the list by the cheap means that suffice for a high threshold: the
/// plan's rounds before its last list round. docs/algorithms.md has the outline.
void run_upper_rounds(PartialList& list, TargetIndex& index);

/// The one that is left to Search.
const Round& last_list_round(const Plan& plan);

}  // namespace normalign::detail
