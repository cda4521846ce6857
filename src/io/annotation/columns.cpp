#include "io/annotation/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iterator>
#include <utility>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// Far beyond any genome, and exact as a double.
constexpr double kLastPosition = 1e12;

bool has_thousands_commas(std::string_view text) {
  for (std::size_t index = 0; index < text.size(); ++index) {
    const bool between_groups = index > 0 && (text.size() - index) % 4 == 0;
    if (between_groups ? text[index] != ',' : !is_digit(text[index])) return false;
  }
  return text.size() % 4 != 0;
}

/// The length of the quoted cell that starts `text`, with its quotes, or 0.
std::size_t quoted_cell_size(std::string_view text, char separator) {
  if (!text.starts_with('"')) return 0;
  std::size_t quote = text.find('"', 1);
  while (quote != std::string_view::npos && text.substr(quote).starts_with("\"\"")) {
    quote = text.find('"', quote + 2);
  }
  if (quote == std::string_view::npos) return 0;
  const std::string_view rest = text.substr(quote + 1);
  return trim_blanks(rest.substr(0, rest.find(separator))).empty() ? quote + 1 : 0;
}

/// A comma or semicolon only separates cells if it ends the first one.
char separator_of(std::string_view line) {
  if (trim_blanks(line).find('\t') != std::string_view::npos) return '\t';
  const std::string_view word = first_word(line);
  const std::size_t mark = word.find_first_of(",;");
  return mark == std::string_view::npos ? ' ' : word[mark];
}

}  // namespace

std::string_view trim_blanks(std::string_view text) {
  text = skip_blanks(text);
  for (std::size_t size = 1; size <= 3 && size <= text.size(); ++size) {
    if (blank_size(text.substr(text.size() - size)) != size) continue;
    text.remove_suffix(size);
    size = 0;
  }
  return text;
}

bool holds_row(std::string_view line) {
  line = skip_blanks(line);
  const std::size_t content = line.find_first_not_of(" \t,;\"");
  if (content == std::string_view::npos || line[content] == '#') return false;
  line.remove_prefix(content);
  const std::string_view word = take_word(line);
  const std::string_view next = first_word(line);
  // A record may be named "track" too.
  const bool is_setting = next.find('=') != std::string_view::npos || next.empty();
  return word != "browser" && !(word == "track" && is_setting);
}

std::optional<std::int64_t> parse_position(std::string_view text) {
  if (text.empty() || !is_digit(text.front())) return std::nullopt;
  std::string digits;
  if (text.find(',') != std::string_view::npos && has_thousands_commas(text)) {
    std::remove_copy(text.begin(), text.end(), std::back_inserter(digits), ',');
    text = digits;
  }
  // In much of the world 1.000 is a thousand.
  if (text.ends_with(".000")) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  if (value > kLastPosition || value != std::floor(value)) return std::nullopt;
  return static_cast<std::int64_t>(value);
}

std::optional<Strand> parse_strand(std::string_view text) {
  if (text == "+") return Strand::kPlus;
  if (text == "-" || text == "\u2212" || text == "\u2013") return Strand::kMinus;
  return std::nullopt;
}

std::string& Columns::add_cell() {
  if (size_ == cells_.size()) cells_.emplace_back();
  cells_[size_].clear();
  return cells_[size_++];
}

void Columns::split_at(char separator, std::string_view line) {
  for (bool more = true; more;) {
    while (line.starts_with(' ')) line.remove_prefix(1);
    const std::size_t quoted = quoted_cell_size(line, separator);
    const std::size_t end = line.find(separator, quoted);
    std::string& cell = add_cell();
    if (quoted == 0) cell = trim_blanks(line.substr(0, end));
    for (std::size_t index = 1; index + 1 < quoted; index += line[index] == '"' ? 2 : 1) {
      cell += line[index];
    }
    more = end != std::string_view::npos;
    if (more) line.remove_prefix(end + 1);
  }
  while (size_ > 0 && cells_[size_ - 1].empty()) --size_;
}

void Columns::split(std::string_view line, std::size_t most) {
  size_ = 0;
  line = trim_blanks(line);
  if (const char separator = separator_of(line); separator != ' ') {
    split_at(separator, line);
    return;
  }
  for (; !line.empty(); line = skip_blanks(line)) {
    std::string_view word = size_ + 1 < most ? take_word(line) : std::exchange(line, {});
    // R's write.table() quotes every name.
    if (quoted_cell_size(word, ' ') == word.size()) word = word.substr(1, word.size() - 2);
    add_cell() = word;
  }
}

std::int64_t Columns::position(std::size_t index, std::string_view what, LineReader& lines) const {
  const std::optional<std::int64_t> value = parse_position((*this)[index]);
  if (!value) {
    lines.fail(fmt::format("column {}, the {}, must be a whole number from 0 to 10^12, not {}",
                           index + 1, what, in_quotes((*this)[index])));
  }
  return *value;
}

}  // namespace normalign::detail
