#include "io/variants/likeness.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "io/write/bases.hpp"

namespace normalign::detail {
namespace {

/// Calls visit(end, hash) for each word of known bases.
template <class Visit>
void for_each_hashed_word(std::string_view bases, int length, int hash_bits, const Visit& visit) {
  const std::uint64_t mask = (std::uint64_t{1} << (2 * length)) - 1;
  std::uint64_t word = 0;
  int known = 0;
  for (std::int64_t i = 0; i < std::ssize(bases); ++i) {
    word = (word << 2 | (static_cast<unsigned>(bases[i]) >> 1 & 3)) & mask;
    known = is_known_base(bases[i]) ? std::min(known + 1, length) : 0;
    if (known == length) visit(i + 1, word * 0x9e3779b97f4a7c15 >> (64 - hash_bits));
  }
}

}  // namespace

bool is_copied_from(std::string_view bases, std::string_view source) {
  // Words so long, and a table so sparse, that under one word in 100 is found by chance.
  const int hash_bits = static_cast<int>(std::bit_width(source.size())) + 7;
  const int length = std::max(hash_bits / 2 + 2, 11);
  std::vector<bool> is_in_source(std::size_t{1} << hash_bits);
  for_each_hashed_word(source, length, hash_bits,
                       [&](std::int64_t, std::uint64_t hash) { is_in_source[hash] = true; });
  std::int64_t covered = 0;
  std::int64_t covered_end = 0;
  for_each_hashed_word(bases, length, hash_bits, [&](std::int64_t end, std::uint64_t hash) {
    if (!is_in_source[hash]) return;
    covered += std::min<std::int64_t>(end - covered_end, length);
    covered_end = end;
  });
  return 10 * covered >= 7 * std::ssize(bases);
}

}  // namespace normalign::detail
