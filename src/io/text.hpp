#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/letters.hpp"

// Text helpers that, unlike <cctype>, do not depend on the locale.
namespace normalign::detail {

constexpr bool is_letter(char c) { return is_lower(c) || is_upper(c); }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The bytes of the blank that starts `text`, or 0. No-break and zero-width spaces, which come
/// with text pasted from a web page, are blanks too.
std::size_t blank_size(std::string_view text);
std::string_view skip_blanks(std::string_view text);
/// Removes the first word from `text` and returns it; empty if there is none.
std::string_view take_word(std::string_view& text);
std::string_view first_word(std::string_view text);

void append_utf8(std::string& text, char32_t code);
/// The bytes of the UTF-8 character that starts `text`, or 0 if it is not valid.
std::size_t utf8_size(std::string_view text);
/// For messages: in quotes, cut short, with control and non-UTF-8 bytes as \xNN.
std::string in_quotes(std::string_view text);

}  // namespace normalign::detail
