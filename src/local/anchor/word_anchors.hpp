#pragma once

#include <cstdint>
#include <span>

#include "local/anchor/anchor.hpp"
#include "local/chance/odds.hpp"
#include "local/index/word_index.hpp"
#include "local/problem/shard.hpp"

// The anchors through the words that two axes share.
namespace normalign::detail {

struct AnchorRules {
  /// What scores the pairs. If null, an anchor runs on at 75% identity whatever the scores.
  const Odds* odds = nullptr;
  LookupRules lookup;
  Evidence least = 0;      ///< What an anchor must have.
  Position min_match = 0;  ///< The exact match that its word must lie in.
  /// If not zero, a query base that this many anchors hold starts no more, as in a satellite. A
  /// rare word may show the right copy, and has a wider limit.
  std::int64_t deepest = 0;
  bool discounts_bias = false;  ///< See Odds::bias_in().
  bool is_self = false;         ///< Spares the look at hits beyond the EarlierRows.
};

/// Those whose word lies in the index and in the columns. They depend on neither threads nor
/// shards; a very long one comes in overlapping pieces. This is a stage of the progress display.
SeedHarvest find_anchors(const LocalProblem& problem, const WordIndex& index,
                         std::span<const Stretch> columns, const AnchorRules& rules,
                         const char* stage, Shard shard = {});

/// Those within a box, whose columns must be loaded, and whose word lies in the stretches. With
/// them come the diagonals that go on from the box's first and last corner, where asked for,
/// however repetitive these are.
SeedHarvest anchors_within(const LocalProblem& problem, const Box& box,
                           std::span<const Stretch> rows, std::span<const Stretch> columns,
                           const WordPattern& pattern, const AnchorRules& rules,
                           bool from_start = false, bool from_end = false);

/// Makes one anchor of those that overlap on a diagonal.
void fuse_anchors(std::vector<Anchor>& anchors);

}  // namespace normalign::detail
