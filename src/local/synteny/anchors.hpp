#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "local/cluster/shard.hpp"
#include "local/seeded/seeds.hpp"
#include "local/synteny/chains.hpp"

// The spaced seeds of a whole comparison.
namespace normalign::detail {

/// Whether these options take spaced seeds rather than exact matches, given DNA.
bool asks_for_spaced_seeds(const LocalOptions& options);

/// Whether only the spaced seeds of a one-to-one set of chains are aligned. Their scores are then
/// evidence, for chain_anchors(); else they are as a FlankTest's, for grow_bands().
bool follows_chains(const LocalOptions& options);

/// What --min-match and --max-occurrences come to if the whole target is searched densely.
struct SpacedDefaults {
  std::int64_t min_match = 0;
  std::int64_t max_occurrences = 0;
};
SpacedDefaults spaced_defaults(const LocalOptions& options, const Axis& target);

SeedHarvest find_anchors(const LocalProblem& problem, const Sequences& targets,
                         const Sequences& queries, const LocalOptions& options, Shard shard);

/// Enough anchors to show how a sample of the target has changed.
std::vector<Seed> find_sample_anchors(const LocalProblem& problem, const Odds& odds,
                                      const Sequences& targets, const Sequences& queries);

/// The one-to-one chains of the seeds.
std::vector<Chain> chain_anchors(const LocalProblem& problem, const Odds& odds,
                                 const std::vector<Seed>& seeds);

}  // namespace normalign::detail
