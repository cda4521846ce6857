#include "io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace normalign::detail {

std::size_t blank_size(std::string_view text) {
  if (text.empty()) return 0;
  const char first = text.front();
  // 0x1a is the end-of-file mark of DOS.
  if (first == ' ' || (first >= '\t' && first <= '\r') || first == '\x1a') return 1;
  if (static_cast<unsigned char>(first) < 0x80) return 0;
  for (const std::string_view blank :
       {"\u00a0", "\u2002", "\u2003", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"}) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

std::string_view skip_blanks(std::string_view text) {
  while (const std::size_t size = blank_size(text)) text.remove_prefix(size);
  return text;
}

std::string_view take_word(std::string_view& text) {
  text = skip_blanks(text);
  std::size_t size = 0;
  const auto is_printable = [](char byte) { return byte > ' ' && byte <= '~'; };
  while (size < text.size() && (is_printable(text[size]) || blank_size(text.substr(size)) == 0))
    ++size;
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

std::string_view first_word(std::string_view text) { return take_word(text); }

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> kLeadBits{0x00, 0xc0, 0xe0, 0xf0};
  int trailing = 0;
  for (const char32_t limit : {0x80U, 0x800U, 0x10000U}) trailing += code >= limit ? 1 : 0;
  text += static_cast<char>(kLeadBits[trailing] | code >> (6 * trailing));
  while (trailing-- > 0) text += static_cast<char>(0x80 | (code >> (6 * trailing) & 0x3f));
}

std::size_t utf8_size(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t size = 2U + (lead >= 0xe0 ? 1 : 0) + (lead >= 0xf0 ? 1 : 0);
  if (text.size() < size) return 0;
  for (std::size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xc0) != 0x80) return 0;
  }
  const auto second = static_cast<unsigned char>(text[1]);
  const bool overlong = (lead == 0xe0 && second < 0xa0) || (lead == 0xf0 && second < 0x90);
  const bool no_character = (lead == 0xed && second >= 0xa0) || (lead == 0xf4 && second >= 0x90);
  return overlong || no_character ? 0 : size;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::string shown = "'";
  while (!text.empty() && shown.size() < kLongest) {
    const std::size_t size = utf8_size(text);
    const auto byte = static_cast<unsigned char>(text.front());
    if (size == 0 || byte < ' ' || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return shown + (text.empty() ? "'" : "...'");
}

}  // namespace normalign::detail
