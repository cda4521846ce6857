#include "local/index/words.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace normalign::detail {
namespace {

/// Every spaced pattern is a prefix of this: 1 must match, T may be a transition, 0 is ignored.
/// Most of the ignored bases are three apart, like the third bases of codons.
constexpr std::string_view kLongestPattern = "1T1T01T0110T1T1T01T0110T1T11T111";
constexpr std::uint64_t kHashFactor = 0x9e3779b97f4a7c15;

/// Reads every base, and keeps the last 32 in a register.
Word* add_rolling_words(const Code* codes, Stretch stretch, Position origin,
                        const WordPattern& pattern, Word* next) {
  const std::uint64_t mask = pattern.mask;
  const std::uint32_t sampled_bits = pattern.sparsity - 1;
  const std::uint32_t phase = pattern.phase;
  for (Position at = stretch.from; at < stretch.to; ++at) {  // Once for each run of known bases.
    std::uint64_t window = 0;
    const Position first_whole = std::min(at + pattern.span - 1, stretch.to);
    for (; at < first_whole && codes[at] < kUnknownBase; ++at) window = 4 * window + codes[at];
    auto offset = static_cast<std::uint32_t>(at + 1 - pattern.span - origin);
    for (; at < stretch.to && codes[at] < kUnknownBase; ++at) {
      window = 4 * window + codes[at];
      const auto hash = static_cast<std::uint32_t>((window & mask) * kHashFactor >> 32U);
      const Word word{hash, offset++};
      std::memcpy(next, &word, sizeof word);
      next += static_cast<int>((hash & sampled_bits) == phase);
    }
  }
  return next;
}

/// Hashes each word straight from its codes, eight at a time. Padding keeps that in bounds.
Word* add_stepped_words(const Code* codes, Stretch stretch, Position origin, int span, int step,
                        Word* next) {
  std::array<std::uint64_t, WordPattern::kLongestContiguous / 8> masks{};
  for (int k = 0; k < span; ++k) masks[k / 8] |= std::uint64_t{0xFF} << (k % 8 * 8);
  for (Position at = (stretch.from + step - 1) / step * step; at + span <= stretch.to; at += step) {
    const auto part = [&](std::size_t k) {
      std::uint64_t bytes = 0;
      std::memcpy(&bytes, codes + at + 8 * k, sizeof bytes);
      return bytes & masks[k];
    };
    const std::uint64_t packed = (part(0) | part(1) << 2U | part(2) << 4U) * kHashFactor;
    *next = {static_cast<std::uint32_t>((packed ^ packed >> 32U) * 0xD6E8FEB86659FD93 >> 32U),
             static_cast<std::uint32_t>(at - origin)};
    next += static_cast<int>(((part(0) | part(1) | part(2)) & 0xFCFCFCFCFCFCFCFC) == 0);
  }
  return next;
}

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
  for (const Stretch& stretch : overlapping(stretches, chunk)) {
    const Stretch read{std::max(stretch.from, chunk.from),
                       std::min(stretch.to, chunk.to + pattern.span - 1)};
    next = pattern.is_spaced ? add_rolling_words(codes, read, chunk.from, pattern, next)
                             : add_stepped_words(codes, read, chunk.from, pattern.span, step, next);
  }
  return {room.data(), next};
}

}  // namespace normalign::detail
