#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "core/axis.hpp"

// Compares DNA eight bases at a time. An axis's padding matches nothing, and keeps these
// reads in bounds.
namespace normalign::detail {

static_assert(std::endian::native == std::endian::little);

/// Byte k is zero where target[k] and query[k] are the same one of A, C, G and T.
inline std::uint64_t differences(const Code* target, const Code* query) {
  std::uint64_t target_word = 0;
  std::uint64_t query_word = 0;
  std::memcpy(&target_word, target, sizeof target_word);
  std::memcpy(&query_word, query, sizeof query_word);
  return (target_word ^ query_word) | (target_word & 0xFCFCFCFCFCFCFCFC);
}

/// Each byte is one for a mismatch, else zero.
inline std::uint64_t mismatch_bytes(const Code* target, const Code* query) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  return ((differences(target, query) + 127 * kOnes) >> 7U) & kOnes;
}

/// Among so many pairs, which are a multiple of eight and under 256.
[[gnu::always_inline]] inline int mismatches_in(const Code* target, const Code* query, int count) {
  std::uint64_t sums = 0;
  for (int k = 0; k < count; k += 8) sums += mismatch_bytes(target + k, query + k);
  return static_cast<int>(sums * 0x0101010101010101 >> 56U);
}

/// The length of the match that starts here, up to `most`.
[[gnu::always_inline]] inline Position matching_run(const Code* target, const Code* query,
                                                    Position most = Axis::kLongestRecord) {
  for (Position length = 0; length < most; length += 8) {
    if (const std::uint64_t word = differences(target + length, query + length)) {
      return std::min(most, length + std::countr_zero(word) / 8);
    }
  }
  return most;
}

/// The length of the match that ends just before here, up to `most`.
[[gnu::always_inline]] inline Position matching_run_before(const Code* target, const Code* query,
                                                           Position most) {
  for (Position length = 0; length < most; length += 8) {
    if (const std::uint64_t word = differences(target - length - 8, query - length - 8)) {
      return std::min(most, length + std::countl_zero(word) / 8);
    }
  }
  return most;
}

}  // namespace normalign::detail
