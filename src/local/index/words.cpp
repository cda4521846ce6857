#include "local/index/words.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <string_view>

#include "local/problem/base_words.hpp"

namespace normalign::detail {
namespace {

/// Every spaced pattern is a prefix of this: 1 must match, T may be a transition, 0 is ignored.
/// Most of the ignored bases are three apart, like the third bases of codons.
constexpr std::string_view kLongestPattern = "1T1T01T0110T1T1T01T0110T1T11T111";
constexpr std::uint64_t kHashFactor = 0x9e3779b97f4a7c15;

/// So many of a spaced word's bases decide whether it is sampled.
constexpr std::size_t kSamplingBases = 6;
using SixteenCodes = Code __attribute__((vector_size(16)));

/// Hashes a word straight from its codes, eight at a time. Padding keeps that in bounds.
class WordHasher {
 public:
  explicit WordHasher(const WordPattern& pattern) {
    for (int k = 0; k < pattern.span; ++k) {
      unknown_[k / 8] |= std::uint64_t{0xFC} << (k % 8 * 8);
      shared_[k / 8] |= std::uint64_t{pattern.bits_at(k)} << (k % 8 * 8);
    }
  }

  /// Unless it has an unknown base.
  template <unsigned kEights>
  Word* add(const Code* codes, Position at, Position origin, Word* next) const {
    std::uint64_t packed = 0;
    std::uint64_t unknown = 0;
#pragma GCC unroll 4
    for (unsigned k = 0; k < kEights; ++k) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, codes + at + 8 * std::size_t{k}, sizeof bytes);
      packed |= (bytes & shared_[k]) << (2 * k);
      unknown |= bytes & unknown_[k];
    }
    if (unknown != 0) [[unlikely]]
      return next;
    packed *= kHashFactor;
    *next = {static_cast<std::uint32_t>((packed ^ packed >> 32U) * 0xD6E8FEB86659FD93 >> 32U),
             static_cast<std::uint32_t>(at - origin)};
    return next + 1;
  }

 private:
  std::array<std::uint64_t, 4> shared_{};
  std::array<std::uint64_t, 4> unknown_{};
};

/// Reads every base, and keeps the last 32 in a register.
Word* add_every_word(const Code* codes, Stretch stretch, Position origin,
                     const WordPattern& pattern, Word* next) {
  const std::uint64_t mask = pattern.mask;
  for (Position at = stretch.from; at + pattern.span <= stretch.to; ++at) {
    // A run of known bases matches itself.
    const Position end = at + matching_run(codes + at, codes + at, stretch.to - at);
    auto offset = static_cast<std::uint32_t>(at - origin);
    std::uint64_t window = 0;
    for (const Position last = std::min(at + pattern.span - 1, end); at < last; ++at)
      window = 4 * window + codes[at];
#pragma GCC unroll 2
    for (; at < end; ++at) {
      window = 4 * window + codes[at];
      *next++ = {static_cast<std::uint32_t>((window & mask) * kHashFactor >> 32U), offset++};
    }
  }
  return next;
}

/// Picks the words of a pattern's phase sixteen at a time, and hashes only those.
class WordSampler {
 public:
  explicit WordSampler(const WordPattern& pattern) : pattern_(pattern), hasher_(pattern) {
    for (int k = 0, found = 0; k < pattern.span && found < std::ssize(offsets_); ++k) {
      if (pattern.bits_at(k) == 3) offsets_[found++] = k;
    }
  }

  Word* add(const Code* codes, Stretch stretch, Position origin, Word* next) const {
    const Position end = stretch.to - pattern_.span + 1;
    for (Position first = stretch.from; first < end; first += 64) {
      std::uint64_t sampled = 0;
      for (Position k = 0; k < 64 && first + k < end; k += 16)
        sampled |= sampled_among(codes + first + k) << k;
      if (end - first < 64) sampled &= (std::uint64_t{1} << (end - first)) - 1;
      for (; sampled != 0; sampled &= sampled - 1)
        next = hasher_.add<4>(codes, first + std::countr_zero(sampled), origin, next);
    }
    return next;
  }

 private:
  /// A bit for each of sixteen words.
  [[nodiscard]] std::uint64_t sampled_among(const Code* codes) const {
    SixteenCodes keys = SixteenCodes{} + 1;  // So that a run of A or T is not of phase zero.
#pragma GCC unroll 6
    for (const int offset : offsets_) {
      SixteenCodes bases;
      std::memcpy(&bases, codes + offset, sizeof bases);
      keys = keys + keys + keys + bases;
    }
    const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(
        (keys & static_cast<Code>(pattern_.sparsity - 1)) == static_cast<Code>(pattern_.phase));
    const auto gathered = [](std::uint64_t bytes) {  // One bit from each.
      return (bytes & 0x0101010101010101) * 0x0102040810204080 >> 56U;
    };
    return gathered(halves[0]) | gathered(halves[1]) << 8U;
  }

  WordPattern pattern_;
  WordHasher hasher_;
  std::array<int, kSamplingBases> offsets_{};
};

}  // namespace

WordPattern WordPattern::spaced(double rarity, double chance_identity, std::uint32_t sparsity) {
  WordPattern pattern{.is_spaced = true, .sparsity = sparsity};
  const double per_match = 1 / chance_identity;
  for (const char kind : kLongestPattern) {
    // With A, C, G, T as 0 to 3, the low bit tells pyrimidines from purines.
    pattern.mask = pattern.mask << 2U | (kind == '1' ? 3U : kind == 'T' ? 1U : 0U);
    pattern.rarity *= kind == '1' ? per_match : kind == 'T' ? 2 : 1;
    ++pattern.span;
    if (pattern.rarity >= rarity) break;
  }
  return pattern;
}

WordPattern WordPattern::contiguous(int length, int target_step, int query_step) {
  return {.span = length,
          .rarity = std::pow(4.0, length),
          .target_step = target_step,
          .query_step = query_step};
}

std::span<const Word> words_in(const Code* codes, std::span<const Stretch> stretches, Stretch chunk,
                               const WordPattern& pattern, int step, std::vector<Word>& room) {
  room.resize(std::max<std::size_t>(room.size(), chunk.length() / step + 2));
  Word* next = room.data();
  const auto for_each_read = [&](const auto& visit) {
    for (const Stretch& stretch : overlapping(stretches, chunk))
      visit(Stretch{std::max(stretch.from, chunk.from),
                    std::min(stretch.to, chunk.to + pattern.span - 1)});
  };
  if (!pattern.is_spaced) {
    for_each_read([&, hasher = WordHasher(pattern)](Stretch read) {
      for (Position at = (read.from + step - 1) / step * step; at + pattern.span <= read.to;
           at += step)
        next = hasher.add<WordPattern::kLongestContiguous / 8>(codes, at, chunk.from, next);
    });
  } else if (pattern.sparsity > 1) {
    for_each_read([&, sampler = WordSampler(pattern)](Stretch read) {
      next = sampler.add(codes, read, chunk.from, next);
    });
  } else {
    for_each_read(
        [&](Stretch read) { next = add_every_word(codes, read, chunk.from, pattern, next); });
  }
  return {room.data(), next};
}

}  // namespace normalign::detail
