#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "core/axis.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

/// Which words of DNA are compared. If the steps have no common factor, every exact match of
/// sure_length() bases holds a word that both sides sample.
struct WordSampling {
  static constexpr int kLongestWord = 24;

  int word = kLongestWord;
  int target_step = 1;
  int query_step = 1;

  /// How far apart the shared samples of one match are.
  [[nodiscard]] int period() const { return target_step * query_step; }
  [[nodiscard]] int sure_length() const { return word + period() - 1; }
};

struct WordHit {
  Position row = 0;
  Position column = 0;
};

/// Where the target's sampled words are. It is a fraction of a suffix array's size and is built on
/// every thread, but finds only long matches.
class WordTable {
 public:
  /// Of the target, in steps.
  static constexpr Position kMostSamples = (Position{1} << 32) - 1;

  WordTable(const Axis& target, WordSampling sampling, Monitor& monitor);

  /// Passes on, by rising column, the places where the target has a word that the query samples in
  /// columns [from, to), and a few where it has another with the same hash. A word with more than
  /// `max_occurrences` places is left out. Stops when `take` returns false.
  void look_up(const Axis& query, Position from, Position to, std::int64_t max_occurrences,
               const std::function<bool(std::span<const WordHit>)>& take) const;

 private:
  /// A word's hash in the upper half, and its row in steps in the lower.
  using Entry = std::uint64_t;

  void sort_partition(std::size_t partition, std::size_t first, std::size_t last);
  [[nodiscard]] std::size_t bucket_of(Entry entry) const { return entry >> (64 - bucket_bits_); }

  const Code* target_;
  WordSampling sampling_;
  int partition_bits_ = 1;
  int bucket_bits_ = 1;
  std::unique_ptr<Entry[]> entries_;  // By bucket; a large bucket is sorted.
  std::unique_ptr<std::uint32_t[]> bucket_starts_;
};

}  // namespace normalign::detail
