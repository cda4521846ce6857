#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/axis.hpp"

namespace normalign::detail {

/// The suffix array of one block of a plain DNA axis, and a table of where each short prefix
/// starts.
class SuffixIndex {
 public:
  using Suffixes = std::span<const std::int32_t>;
  /// Blocks of this size keep positions within 32 bits, and one block's index within 5 GiB.
  static constexpr Position kBlockSize = Position{1} << 30;
  /// Suffixes are in order for at least this many bases, even at the end of a block.
  static constexpr int kSortedDepth = 32;

  /// So many values may be read beyond the end of any bucket.
  static constexpr std::size_t kReadableBeyond = 8;

  static double bytes_for(Position bases);

  /// What one search will look up. By default, anything.
  struct Use {
    std::int64_t word_length;
    std::int64_t max_occurrences;
  };

  /// A bucket that the search will only read through is left in no order.
  SuffixIndex(const Axis& target, Position from, Position to, Use use = {});

  /// A search reads through so many suffixes of a word's prefix, and narrows down more.
  [[nodiscard]] std::size_t most_read(Use use) const {
    constexpr std::int64_t kLargestReadBucket = 24;
    return use.word_length <= prefix_length_ ? use.max_occurrences
                                             : std::min(kLargestReadBucket, use.max_occurrences);
  }

  /// A suffix is an offset from here.
  [[nodiscard]] Position from() const { return from_; }
  /// Suffixes that start here or later belong to the next block.
  [[nodiscard]] Position to() const { return to_; }
  [[nodiscard]] int prefix_length() const { return prefix_length_; }

  /// Holds every suffix that starts with this word (two bits a base, at most prefix_length()
  /// bases), and a few in which an unknown base cuts it short.
  [[nodiscard]] Suffixes bucket(std::uint32_t word, int length) const {
    const int spare_bits = 2 * (prefix_length_ - length);
    return {suffixes_.get() + starts_[word << spare_bits],
            suffixes_.get() + starts_[(word + 1) << spare_bits]};
  }
  void prefetch(std::uint32_t word, int length) const {
    __builtin_prefetch(&starts_[word << (2 * (prefix_length_ - length))]);
  }
  /// Those of `suffixes` that start with these known bases, at most kSortedDepth of them.
  [[nodiscard]] Suffixes narrow(Suffixes suffixes, const Code* bases, int length) const;

 private:
  /// False if long repeats make it give up.
  bool sort_by_keys(std::span<const Code> text, std::size_t most_unsorted);

  const Code* text_;
  Position from_;
  Position to_;
  int prefix_length_ = 1;
  std::unique_ptr<std::int32_t[]> suffixes_;
  std::unique_ptr<std::uint32_t[]> starts_;
};

}  // namespace normalign::detail
