#pragma once

#include <cstdint>

#include "local/exact/scan.hpp"
#include "local/seeded/seeds.hpp"
#include "local/seeded/target_index.hpp"
#include "local/tiers/partial_list.hpp"

// A tier that needs no long matches: the search by short seeds, or by the scan.
namespace normalign::detail {

/// Where alignments may lie: the seeds of a seeded search, or the hits of an exact one.
struct Candidates {
  SeedHarvest harvest;
  Hits hits;

  void add(const Candidates& more);
};

/// The maximal exact matches of a shard; if `tested`, only those that pass the flank test.
SeedHarvest harvest_seeds(const LocalProblem& tier, const Settings& settings, TargetIndex& index,
                          Shard shard, bool tested, SearchLog& log);

/// The index is used if it is of the tier's own target.
Candidates find_candidates(const LocalProblem& tier, const Settings& settings, TargetIndex& index,
                           Shard shard, SearchLog& log);

/// Grows regions from the candidates, and adds the entries in them that are above the tier's
/// threshold.
void solve_candidates(PartialList& list, const LocalProblem& tier, Candidates candidates);

}  // namespace normalign::detail
