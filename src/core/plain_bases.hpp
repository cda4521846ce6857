#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

// A genome's letters are nearly all A, C, G and T, which are dealt with sixteen at a time. Every
// CPU that we build for has vectors of that size, so there is no kernel to choose.
namespace normalign::detail {

using SixteenLetters = std::uint8_t __attribute__((vector_size(16)));

inline SixteenLetters sixteen_at(const char* letters) {
  SixteenLetters block;
  std::memcpy(&block, letters, sizeof block);
  return block;
}

/// In either case.
inline bool are_plain_bases(SixteenLetters letters) {
  const SixteenLetters lower = letters | 32;
  const auto is_base = (lower == 'a') | (lower == 'c') | (lower == 'g') | (lower == 't');
  std::array<std::uint64_t, 2> halves{};
  std::memcpy(halves.data(), &is_base, sizeof is_base);
  return (halves[0] & halves[1]) == ~std::uint64_t{0};
}

/// False for fewer than sixteen.
inline bool are_plain_bases(std::string_view letters) {
  if (letters.size() < sizeof(SixteenLetters)) return false;
  const char* const last = letters.data() + letters.size() - sizeof(SixteenLetters);
  bool are_plain = are_plain_bases(sixteen_at(last));
  for (const char* at = letters.data(); at < last; at += sizeof(SixteenLetters))
    are_plain &= are_plain_bases(sixteen_at(at));
  return are_plain;
}

/// Writes such letters as 0 to 3, or their reverse complement.
inline void write_base_codes(SixteenLetters letters, bool is_minus, std::uint8_t* codes) {
  std::array<std::uint64_t, 2> halves{};
  std::memcpy(halves.data(), &letters, sizeof letters);
  for (std::uint64_t& half : halves) half = (half >> 1U ^ half >> 2U) & 0x0303030303030303;
  if (is_minus)
    halves = {__builtin_bswap64(halves[1] ^ 0x0303030303030303),
              __builtin_bswap64(halves[0] ^ 0x0303030303030303)};
  std::memcpy(codes, halves.data(), sizeof halves);
}

}  // namespace normalign::detail
