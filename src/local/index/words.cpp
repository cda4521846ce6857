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

/// Words are hashed in blocks and picked afterwards, since a store to a place that depends on a
/// hash would hold up the loads that follow it.
constexpr Position kWordsInBlock = 64;

/// Reads every base, and keeps the last 32 in a register. All of them must be known.
Word* add_known_words(const Code* codes, Stretch stretch, Position origin,
                      const WordPattern& pattern, Word* next) {
  const std::uint64_t mask = pattern.mask;
  std::uint64_t window = 0;
  Position at = stretch.from;
  for (; at < stretch.from + pattern.span - 1; ++at) window = 4 * window + codes[at];
  const auto next_hash = [&] {
    window = 4 * window + codes[at++];
    return static_cast<std::uint32_t>((window & mask) * kHashFactor >> 32U);
  };
  auto offset = static_cast<std::uint32_t>(stretch.from - origin);
  if (pattern.sparsity == 1) {
    while (at < stretch.to) *next++ = {next_hash(), offset++};
    return next;
  }
  const std::uint32_t sampled_bits = pattern.sparsity - 1;
  const std::uint32_t phase = pattern.phase;
  for (std::array<std::uint32_t, kWordsInBlock> hashes; at < stretch.to; offset += kWordsInBlock) {
    const Position count = std::min(stretch.to - at, kWordsInBlock);
#pragma GCC unroll 4
    for (Position k = 0; k < count; ++k) hashes[k] = next_hash();
    std::fill(hashes.begin() + count, hashes.end(), ~phase);
    std::array<std::uint8_t, kWordsInBlock> is_sampled;
    for (Position k = 0; k < kWordsInBlock; ++k)
      is_sampled[k] = (hashes[k] & sampled_bits) == phase ? 1 : 0;
    std::uint64_t sampled = 0;
#pragma GCC unroll 8
    for (unsigned k = 0; k < kWordsInBlock; k += 8) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, &is_sampled[k], sizeof eight);
      sampled |= (eight * 0x0102040810204080 >> 56U) << k;  // One bit from each byte.
    }
    for (; sampled != 0; sampled &= sampled - 1) {
      const auto k = static_cast<std::uint32_t>(std::countr_zero(sampled));
      *next++ = {hashes[k], offset + k};
    }
  }
  return next;
}

Word* add_rolling_words(const Code* codes, Stretch stretch, Position origin,
                        const WordPattern& pattern, Word* next) {
  for (Position from = stretch.from; from + pattern.span <= stretch.to;) {
    // A run of known bases matches itself.
    const Position known = matching_run(codes + from, codes + from, stretch.to - from);
    if (known >= pattern.span)
      next = add_known_words(codes, {from, from + known}, origin, pattern, next);
    from += known + 1;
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
    if (((part(0) | part(1) | part(2)) & 0xFCFCFCFCFCFCFCFC) != 0) [[unlikely]]
      continue;
    *next++ = {static_cast<std::uint32_t>((packed ^ packed >> 32U) * 0xD6E8FEB86659FD93 >> 32U),
               static_cast<std::uint32_t>(at - origin)};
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
