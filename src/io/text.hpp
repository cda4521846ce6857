#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// Text helpers that, unlike <cctype>, do not depend on the locale.
namespace normalign::detail {

constexpr bool is_letter(char c) { return static_cast<unsigned char>((c | 0x20) - 'a') < 26; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char to_upper(char c) { return is_letter(c) ? static_cast<char>(c & ~0x20) : c; }
std::string to_upper(std::string_view text);

/// The bytes of the blank that starts `text`, or 0. No-break and zero-width spaces, which come
/// with text pasted from a web page, are blanks too.
std::size_t blank_size(std::string_view text);
std::string_view skip_blanks(std::string_view text);
/// Removes the first word from `text` and returns it; empty if there is none.
std::string_view take_word(std::string_view& text);

/// The bytes of the UTF-8 character that starts `text`, or 0 if it is not valid.
std::size_t utf8_size(std::string_view text);
/// For messages: in quotes, cut short, with control and non-UTF-8 bytes as \xNN.
std::string in_quotes(std::string_view text);

}  // namespace normalign::detail
