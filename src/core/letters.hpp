#pragma once

#include <array>
#include <cstddef>
#include <string_view>

// ASCII only, so that no locale changes a result.
namespace normalign::detail {

constexpr bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }
constexpr bool is_upper(char letter) { return letter >= 'A' && letter <= 'Z'; }
constexpr char to_upper(char letter) {
  return is_lower(letter) ? static_cast<char>(letter - 'a' + 'A') : letter;
}
constexpr char to_lower(char letter) {
  return is_upper(letter) ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// The letter as an index into a table of 256 entries.
constexpr std::size_t byte_of(char letter) { return static_cast<unsigned char>(letter); }

inline constexpr std::array<char, 256> kComplements = [] {
  constexpr std::string_view kFrom = "ACGTURYKMBVDH";
  constexpr std::string_view kTo = "TGCAAYRMKVBHD";
  std::array<char, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) table[byte] = static_cast<char>(byte);
  for (std::size_t i = 0; i < kFrom.size(); ++i) {
    table[byte_of(kFrom[i])] = kTo[i];
    table[byte_of(to_lower(kFrom[i]))] = to_lower(kTo[i]);
  }
  return table;
}();

/// The IUPAC complement, in the same case. Anything else is its own complement.
constexpr char complement(char letter) { return kComplements[byte_of(letter)]; }

}  // namespace normalign::detail
