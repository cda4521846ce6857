#pragma once

#include <cstdint>
#include <span>

#include "local/cluster/shard.hpp"
#include "local/seeded/seeds.hpp"
#include "local/spaced/odds.hpp"
#include "local/spaced/words.hpp"

namespace normalign::detail {

struct SpacedRules {
  SeedPattern pattern;
  /// A query word that a block of the target has more often than this is skipped.
  std::int64_t max_occurrences = 1;
  /// What a hit's gapless extension must have.
  Evidence least = 0;
  /// Whether a query position is skipped while many extensions hold it, as in a satellite.
  bool limits_depth = true;
  bool screens_flanks = true;  ///< Whether a hit with unlike flanks is refused unextended.
  bool discounts_bias = true;  ///< See Odds::bias_in().
  /// If set, the search is a stage of the progress display, with this name.
  const char* stage = nullptr;
  /// The target is indexed about this many words at a time, at 14 bytes each.
  std::int64_t block_words = std::int64_t{1} << 26;
};

/// The gapless alignments through words that the stretches of the two axes share. A Seed here may
/// hold mismatches, and its score is its evidence. They are in no order, and a few come twice; but
/// they depend on neither threads nor shards.
SeedHarvest find_spaced_seeds(const LocalProblem& problem, const Odds& odds,
                              const SpacedRules& rules, std::span<const Stretch> rows,
                              std::span<const Stretch> columns, Shard shard = {});

}  // namespace normalign::detail
