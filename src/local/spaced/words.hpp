#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "local/spaced/stretches.hpp"

namespace normalign::detail {

/// Which bits of a window of bases a seed must share: both of a base that must match, one of a base
/// that may differ by a transition, and none of a base that is ignored.
struct SeedPattern {
  /// The shortest pattern that unrelated windows share at most once in `rarity` tries, or else the
  /// longest.
  static SeedPattern rarer_than(double rarity, double chance_identity);

  std::uint64_t mask = 0;  ///< Two bits a base, the last base lowest.
  int span = 0;
  double rarity = 1;
  /// Only one word in this many, a power of two, is used; its hash decides, so both sides agree.
  std::uint32_t sparsity = 1;
};

struct Word {
  std::uint32_t hash = 0;
  std::uint32_t offset = 0;  ///< Of its first base, from the start of the chunk.
};

/// Some stretches of an axis, in chunks of a fixed number of positions.
class WordSource {
 public:
  static constexpr Position kChunk = 16384;

  /// The stretches must outlive it.
  WordSource(const Axis& axis, std::span<const Stretch> stretches, const SeedPattern& pattern);

  [[nodiscard]] const SeedPattern& pattern() const { return pattern_; }
  [[nodiscard]] const Code* codes() const { return codes_; }
  /// From the start of the first stretch to the end of the last.
  [[nodiscard]] Stretch range() const { return range_; }
  [[nodiscard]] std::int64_t chunk_count() const { return (range_.length() + kChunk - 1) / kChunk; }
  [[nodiscard]] Position start_of(std::int64_t chunk) const { return range_.from + chunk * kChunk; }
  /// About how many words the chunk has.
  [[nodiscard]] std::int64_t size_of(std::int64_t chunk) const;
  /// The words that start in the chunk, lie within one stretch and have no unknown base.
  [[nodiscard]] std::vector<Word> words(std::int64_t chunk) const;

  /// The 16 bases on each side of a word, two bits each, in an order that only this knows.
  [[nodiscard]] std::uint64_t flanks(Position word) const {
    const auto eight_bases = [this](Position from) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, codes_ + from, sizeof bytes);
      return bytes & 0x0303030303030303;
    };
    const Position end = word + pattern_.span;
    return eight_bases(word - 16) | eight_bases(word - 8) << 2U | eight_bases(end) << 4U |
           eight_bases(end + 8) << 6U;
  }

 private:
  const Code* codes_;
  std::span<const Stretch> stretches_;
  Stretch range_;
  SeedPattern pattern_;
};

/// One for each transition between two words' flanks, and two for each transversion.
inline int flank_distance(std::uint64_t a, std::uint64_t b) {
  constexpr std::uint64_t kLowBits = 0x5555555555555555;
  constexpr std::uint64_t kLowPairs = 0x3333333333333333;
  const std::uint64_t changed = a ^ b;
  std::uint64_t sums = ((changed | changed >> 1U) & kLowBits) + (changed & kLowBits);
  sums = (sums & kLowPairs) + (sums >> 2U & kLowPairs);
  sums = (sums + (sums >> 4U)) & 0x0f0f0f0f0f0f0f0f;
  return static_cast<int>(sums * 0x0101010101010101 >> 56U);
}

}  // namespace normalign::detail
