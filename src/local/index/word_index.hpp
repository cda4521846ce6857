#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "local/index/words.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

struct WordHit {
  Position row = 0;
  Position column = 0;
  std::int64_t occurrences = 0;  ///< Of the word in the index.
};

struct LookupRules {
  /// A word that the index has more often than this gives only so many of its places.
  std::int64_t max_occurrences = std::numeric_limits<std::int64_t>::max();
  std::int64_t places_if_frequent = 0;
  /// Whether a place of a spaced word is refused if its flanks are unlike.
  bool screens_flanks = true;
};

struct LookupCounts {
  std::int64_t places = 0;               ///< Refused or not.
  std::vector<Position> frequent_words;  ///< Their columns.
};

/// Where the target's sampled words are. It is a fraction of a suffix array's size, and is built on
/// every thread. Each entry has a spaced word's flanks or a contiguous word's hash, so that most
/// chance hits are refused without a look at the text.
class WordIndex {
 public:
  /// With room for a sample that is larger than expected.
  static constexpr std::int64_t kMostWords = std::int64_t{7} << 29;
  static constexpr std::size_t kMostWordsAtOnce = 1024;  ///< For look_up().
  /// While it is built.
  static constexpr double kBytesPerWord = 13;

  /// Throws InputError if the rows have over kMostWords. If some words are `sought`, no others may
  /// be looked up, and a large index leaves out the buckets that those do not need.
  WordIndex(const Code* target, std::span<const Stretch> rows, const WordPattern& pattern,
            Monitor& monitor, std::span<const Word> sought = {});

  [[nodiscard]] const WordPattern& pattern() const { return pattern_; }
  /// From the first of its rows to the last.
  [[nodiscard]] Stretch range() const { return range_; }

  /// Appends, by rising column, the places of some of the query's words, whose offsets count from
  /// `origin`, and a few places of other words.
  void look_up(const Code* query, Position origin, std::span<const Word> words,
               const LookupRules& rules, std::vector<WordHit>& hits, LookupCounts& counts) const;

  /// Calls visit(row) for each place of a contiguous word, by rising row, until it gives false.
  template <class Visit>
  void for_each_place(std::uint32_t hash, const Visit& visit) const {
    const std::uint32_t tag = hash & tag_mask_;
    const Position from = range_.from;  // Copies, which what `visit` stores cannot alias.
    const unsigned bits = tag_bits_;
    const std::uint32_t mask = tag_mask_;
    for (const Entry entry : bucket_of(hash, tag)) {
      if ((entry & mask) == tag && !visit(from + static_cast<Position>(entry >> bits))) return;
    }
  }

 private:
  /// A row's offset in the range, and under it as much of a 32-bit tag as that leaves room for.
  using Entry = std::uint64_t;
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  template <class Value>
  using Array = std::unique_ptr<Value[], Free>;

  /// A large array gets whole huge pages: lookups wait mostly for the address of a page.
  template <class Value>
  static Array<Value> unfilled(std::size_t size);
  [[nodiscard]] std::uint32_t tag_of(const Code* codes, Position position, Word word) const {
    return (pattern_.is_spaced ? flanks_of(codes + position, pattern_.span) : word.hash) &
           tag_mask_;
  }
  [[nodiscard]] Entry entry_of(const Code* target, Position row, Word word) const {
    return static_cast<Entry>(row - range_.from) << tag_bits_ | tag_of(target, row, word);
  }
  [[nodiscard]] Position row_of(Entry entry) const {
    return range_.from + static_cast<Position>(entry >> tag_bits_);
  }
  [[nodiscard]] std::uint32_t tag_in(Entry entry) const {
    return static_cast<std::uint32_t>(entry) & tag_mask_;
  }
  /// Of a large bucket of contiguous words, only the entries with that tag.
  [[nodiscard]] std::span<const Entry> bucket_of(std::uint32_t hash, std::uint32_t tag) const;
  void build_small(const Code* target, std::span<const Stretch> rows);
  void build_large(const Code* target, std::span<const Stretch> rows, std::span<const Word> sought,
                   Monitor& monitor);
  /// Puts `count` entries into a range of buckets, from entries_[first] on. The arguments give the
  /// k-th one's bucket within that range, and the entry itself.
  template <class BucketAt, class EntryAt>
  void fill_buckets(std::span<std::uint32_t> starts, std::uint32_t first, std::uint32_t count,
                    const BucketAt& bucket_at, const EntryAt& entry_at);
  /// A bit for each word.
  using Promising = std::array<std::uint64_t, kMostWordsAtOnce / 64>;
  /// Finds the words whose bucket is large or has a like tag, without a branch. Nothing is stored
  /// to a place that depends on the outcome either, since that would hold up the next word's loads.
  template <bool kFetches, bool kSpaced>
  void screen(const Code* query, std::span<const Word> words, Promising& promising,
              std::int64_t& places) const;
  void add_hits(Position column, std::uint32_t hash, std::uint32_t tag, const LookupRules& rules,
                std::vector<WordHit>& hits, LookupCounts& counts) const;

  WordPattern pattern_;
  Stretch range_;
  unsigned bucket_bits_ = 1;
  unsigned tag_bits_ = 32;
  std::uint32_t tag_mask_ = 0;
  Array<std::uint32_t> starts_;
  Array<Entry> entries_;
};

}  // namespace normalign::detail
