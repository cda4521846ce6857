#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/letters.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// As SAM and VCF spell DNA: upper case, with T for U, and N for what is no IUPAC code.
inline constexpr std::array<char, 256> kPlainBases = [] {
  std::array<char, 256> bases{};
  bases.fill('N');
  for (const char c : std::string_view("ACGTRYSWKMBDHV")) {
    bases[byte_of(c)] = bases[byte_of(to_lower(c))] = c;
  }
  bases['U'] = bases['u'] = 'T';
  return bases;
}();

/// For a base that is spelt plainly.
constexpr bool is_known_base(char base) {
  return base == 'A' || base == 'C' || base == 'G' || base == 'T';
}

/// The residues from `start` to `end` of the whole record.
std::string_view residues_between(const Sequence& sequence, std::int64_t start, std::int64_t end);
/// With `is_minus`, the reverse complement.
std::string plain_bases(std::string_view residues, bool is_minus = false);

/// plain_bases() without the copy, for a reader of few of them.
class StrandedBases {
 public:
  StrandedBases(std::string_view residues, bool is_minus)
      : residues_(residues), is_minus_(is_minus) {}

  [[nodiscard]] std::int64_t size() const { return std::ssize(residues_); }
  char operator[](std::int64_t i) const {
    return kPlainBases[byte_of(is_minus_ ? complement(residues_[size() - 1 - i]) : residues_[i])];
  }
  [[nodiscard]] StrandedBases part(std::int64_t start, std::int64_t count) const {
    return {residues_.substr(is_minus_ ? size() - start - count : start, count), is_minus_};
  }
  [[nodiscard]] std::string text() const { return plain_bases(residues_, is_minus_); }
  [[nodiscard]] bool are_known() const;

 private:
  std::string_view residues_;
  bool is_minus_;
};

bool holds_protein(std::span<const Sequence> sequences);

}  // namespace normalign::detail
