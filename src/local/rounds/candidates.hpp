#pragma once

#include <cstdint>

#include "local/anchor/matches.hpp"
#include "local/exact/scan.hpp"
#include "local/index/target_index.hpp"
#include "local/rounds/map.hpp"
#include "local/rounds/partial_list.hpp"

// A round that needs no long matches: the search by short seeds, or by the scan.
namespace normalign::detail {

/// Where alignments may lie: the seeds of a seeded search, the hits of an exact one, or the first
/// rows of a map.
struct Candidates {
  SeedHarvest harvest;
  Hits hits;
  AlignedPieces pieces;

  void add(Candidates more);
};

/// The maximal exact matches of a shard; if `tested`, only those that pass the flank test.
SeedHarvest harvest_seeds(const LocalProblem& tier, const Plan& plan, TargetIndex& index,
                          Shard shard, bool tested, SearchLog& log);

/// The index is used if it is of the tier's own target.
Candidates find_candidates(const LocalProblem& tier, const Plan& plan, TargetIndex& index,
                           Shard shard, SearchLog& log);

/// Grows regions from the candidates, and adds the entries in them that are above the tier's
/// threshold.
void solve_candidates(PartialList& list, const LocalProblem& tier, Candidates candidates);

}  // namespace normalign::detail
