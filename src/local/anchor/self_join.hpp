#pragma once

#include <cstdint>
#include <vector>

#include "core/stretches.hpp"
#include "local/index/suffix_index.hpp"
#include "local/problem/shard.hpp"

namespace normalign::detail {

/// In a self-comparison the index has the query's words too, in order. So the places of a word and
/// of its reverse complement can be fetched once and compared in the cache, where a look-up of each
/// column would fetch them all again.
class SelfJoin {
 public:
  /// Two rows at which a word lies.
  struct Pair {
    std::uint32_t earlier = 0;
    std::uint32_t later = 0;
    bool is_inverted = false;  ///< The later has its reverse complement.
  };

  /// Whether the index holds the whole target, and its prefixes the whole word.
  static bool suits(const SuffixIndex& index, const Axis& target, const Axis& query,
                    int word_length);

  /// A start is promising if its flanks have this weight; see SeedScreen::Weights.
  SelfJoin(const SuffixIndex& index, const Axis& target, const Axis& query, int word_length,
           std::int64_t max_occurrences, int least_leaning);

  /// It leaves palindromes and frequent words to be looked up.
  [[nodiscard]] bool covers(std::uint32_t word) const { return !is_left_[word]; }

  /// Those where such words lie, and the next of each.
  [[nodiscard]] const Stretches& left_columns() const { return left_columns_; }

  /// For a share of the words, appends the pairs that may be promising starts of a match, and gives
  /// the number of other starts.
  std::int64_t add_pairs(Shard share, std::vector<Pair>& pairs) const;
  /// Where the query has the later place, read as the earlier is.
  [[nodiscard]] Position column_of(const Pair& pair) const;

 private:
  struct Members;

  void pack_target();
  void find_left_words();
  [[nodiscard]] const char* packed_at(Position row) const;
  void add_members(SuffixIndex::Suffixes suffixes, bool is_reversed, Members& members) const;
  std::int64_t pair_up(const Members& members, std::vector<Pair>& pairs) const;

  const SuffixIndex& index_;
  const Axis& target_;
  const Axis& query_;
  int word_length_;
  std::int64_t most_members_;
  std::int16_t most_mismatches_;
  std::vector<bool> is_left_;
  Stretches left_columns_;
  /// The target at two bits a base, so that far more of it stays in the cache.
  std::vector<std::uint16_t> packed_;
  std::vector<bool> is_near_unknown_;
};

}  // namespace normalign::detail
