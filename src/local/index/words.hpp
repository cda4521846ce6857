#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "core/stretches.hpp"

namespace normalign::detail {

/// Which words of DNA are compared, and which of their bits must be shared.
struct WordPattern {
  static constexpr int kLongestContiguous = 24;

  /// The shortest pattern that unrelated windows share at most once in `rarity` tries, or else the
  /// longest. Some of its bases may differ by a transition, and some are ignored.
  static WordPattern spaced(double rarity, double chance_identity, std::uint32_t sparsity = 1);
  /// If the steps have no common factor, every exact match of `length + period() - 1` bases holds
  /// a word that both sides sample.
  static WordPattern contiguous(int length, int target_step, int query_step);

  /// How far apart the shared samples of one match are.
  [[nodiscard]] int period() const { return target_step * query_step; }
  /// Which bits of the word's k-th base must be shared.
  [[nodiscard]] unsigned bits_at(int k) const {
    return is_spaced ? mask >> (2 * (span - 1 - k)) & 3U : 3U;
  }

  std::uint64_t mask = 0;  ///< Two bits a base, the last base lowest.
  int span = 0;
  double rarity = 1;
  bool is_spaced = false;
  /// Only one word in this many, a power of two up to 256, is used: those whose first bases give
  /// `phase`. So both sides agree, and the phases divide the words between them.
  std::uint32_t sparsity = 1;
  std::uint32_t phase = 0;
  /// Only words at multiples of these are used.
  int target_step = 1;
  int query_step = 1;
};

struct Word {
  std::uint32_t hash = 0;
  std::uint32_t offset = 0;  ///< Of its first base, from the start of the chunk.
};

/// The words that start in the chunk at a multiple of `step`, lie within one of the stretches and
/// have no unknown base. They are kept in `room`.
std::span<const Word> words_in(const Code* codes, std::span<const Stretch> stretches, Stretch chunk,
                               const WordPattern& pattern, int step, std::vector<Word>& room);

/// The 8 bases on each side of a word, two bits each, in an order that only this knows.
inline std::uint32_t flanks_of(const Code* word, int span) {
  const auto eight_bases = [](const Code* from) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, from, sizeof bytes);
    return bytes & 0x0303030303030303;
  };
  const std::uint64_t both = eight_bases(word - 8) | eight_bases(word + span) << 2U;
  return static_cast<std::uint32_t>(both | both >> 28U);
}

/// From the bits in which two words' flanks differ: one for each transition, and two for each
/// transversion. `Bits` is 32 of them, or a vector of such.
template <class Bits>
Bits flank_distance(Bits changed) {
  Bits sums = ((changed | changed >> 1U) & 0x55555555) + (changed & 0x55555555);
  sums = (sums & 0x33333333) + (sums >> 2U & 0x33333333);
  sums = (sums + (sums >> 4U)) & 0x0f0f0f0f;
  sums += sums >> 8U;
  return (sums + (sums >> 16U)) & 0xff;
}

}  // namespace normalign::detail
