#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "local/dp/geometry.hpp"
#include "local/seeded/flank_test.hpp"
#include "local/seeded/suffix_index.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

/// An exact match.
struct Seed {
  Position row = 0;
  Position column = 0;
  std::int32_t length = 0;
  std::int32_t score = 0;  ///< From the FlankTest, if there was one.

  [[nodiscard]] Position diagonal() const { return column - row; }
  [[nodiscard]] Position end_row() const { return row + length; }
  [[nodiscard]] Box box() const { return {row, row + length, column, column + length}; }
  friend auto operator<=>(const Seed&, const Seed&) = default;
};

struct SeedRules {
  std::int64_t min_match = 1;
  /// A query position whose word the block has more often than this is skipped.
  std::int64_t max_occurrences = 1;
  /// If set, only the matches that pass are kept; and a skipped position gives its longest match,
  /// so that a long repeat still has seeds.
  std::optional<FlankTest> test;
  /// If set, says whether a match may start at (row, column).
  std::function<bool(Position, Position)> admits;
  /// If set, is told of the harvest after each chunk, by one thread at a time.
  std::function<void(std::int64_t seeds)> on_chunk;
};

struct SeedHarvest {
  std::vector<Seed> seeds;
  std::int64_t matches = 0;  ///< Kept or not.
  std::int64_t skipped = 0;  ///< Query positions.
};

/// The query is searched in chunks of this many columns, whoever searches them.
constexpr Position kSeedChunk = 16384;

/// Adds the maximal exact matches that start in the index's block and in chunks [first, last) of
/// the query. Around skipped positions one may be added twice.
void find_seeds(const SuffixIndex& index, const Axis& target, const Axis& query,
                const SeedRules& rules, std::int64_t first_chunk, std::int64_t last_chunk,
                Monitor& monitor, SeedHarvest& harvest);

}  // namespace normalign::detail
