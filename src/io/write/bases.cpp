#include "io/write/bases.hpp"

#include <algorithm>
#include <array>

#include "core/letters.hpp"

namespace normalign::detail {
namespace {

constexpr std::array<char, 256> kPlainBases = [] {
  std::array<char, 256> bases{};
  bases.fill('N');
  for (const char c : std::string_view("ACGTRYSWKMBDHV")) {
    bases[byte_of(c)] = bases[byte_of(to_lower(c))] = c;
  }
  bases['U'] = bases['u'] = 'T';
  return bases;
}();

}  // namespace

std::string_view residues_between(const Sequence& sequence, std::int64_t start, std::int64_t end) {
  return std::string_view(sequence.residues)
      .substr(static_cast<std::size_t>(start - sequence.residues_before),
              static_cast<std::size_t>(end - start));
}

std::string plain_bases(std::string_view residues, bool is_minus) {
  std::string bases(residues);
  for (char& c : bases) c = kPlainBases[byte_of(is_minus ? complement(c) : c)];
  if (is_minus) std::reverse(bases.begin(), bases.end());
  return bases;
}

}  // namespace normalign::detail
