#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/anchor/flank_test.hpp"
#include "local/index/suffix_index.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

struct SeedRules {
  std::int64_t min_match = 1;
  /// A query position whose word the block has more often than this is skipped.
  std::int64_t max_occurrences = 1;
  /// If set, only the matches that pass are kept; and a skipped position gives its longest match,
  /// so that a long repeat still has seeds.
  std::optional<FlankTest> test;
  /// What that test must give, if more. A record too short to have other seeds may have a gap in
  /// it.
  Evidence least_in_query = 0;
  bool is_self = false;  ///< Each pair of places then gives one match, not two.
  /// If set, is told of the harvest after each chunk, by one thread at a time.
  std::function<void(std::int64_t seeds)> on_chunk;
};

/// The query is searched in chunks of this many columns, whoever searches them.
constexpr Position kSeedChunk = 16384;

/// Adds the maximal exact matches that start in the index's block and in chunks [first, last) of
/// the query. Around skipped positions one may be added twice. In a self-comparison a chunk may
/// stand for other matches than its own, but all chunks together give the same.
void find_seeds(const SuffixIndex& index, const Axis& target, const Axis& query,
                const SeedRules& rules, std::int64_t first_chunk, std::int64_t last_chunk,
                Monitor& monitor, SeedHarvest& harvest);

}  // namespace normalign::detail
