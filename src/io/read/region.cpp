#include "io/read/region.hpp"

#include <unistd.h>

#include <algorithm>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

bool exists(const std::string& path) { return path == "-" || ::access(path.c_str(), F_OK) == 0; }

/// The power of ten that a suffix stands for: "", "k", "M", "G" or an exponent such as "e6".
std::optional<int> parse_power(std::string_view suffix) {
  if (suffix.empty()) return 0;
  const char letter = to_upper(suffix.front());
  suffix.remove_prefix(1);
  if (letter != 'E') {
    const std::size_t thousands = std::string_view("KMG").find(letter);
    if (thousands == std::string_view::npos || !suffix.empty()) return std::nullopt;
    return 3 * static_cast<int>(thousands + 1);
  }
  if (suffix.starts_with('+')) suffix.remove_prefix(1);
  if (suffix.empty() || suffix.size() > 2 || !is_digit(suffix.front()) ||
      !is_digit(suffix.back())) {
    return std::nullopt;
  }
  return std::stoi(std::string(suffix));
}

/// Reads "1,500", "1.5k" or "1.5e3". As in samtools, a fraction of a residue is dropped.
std::optional<std::int64_t> parse_region_bound(std::string_view text) {
  constexpr std::int64_t kBeyondAnyRecord = 100'000'000'000'000'000;
  text = skip_blanks(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::string_view number = text.substr(0, text.find_first_not_of("0123456789,."));
  const std::optional<int> power = parse_power(text.substr(number.size()));
  if (!power || number.starts_with(',') || std::none_of(number.begin(), number.end(), is_digit)) {
    return std::nullopt;
  }
  const std::size_t point = std::min(number.find('.'), number.size());
  std::string fraction(number.substr(std::min(point + 1, number.size())));
  if (!std::all_of(fraction.begin(), fraction.end(), is_digit)) return std::nullopt;
  // "1.000" is more likely a thousand, as much of Europe writes it, than one.
  if (*power == 0 && !fraction.empty()) return std::nullopt;
  fraction.resize(*power, '0');
  std::int64_t position = 0;
  for (const char c : std::string(number.substr(0, point)) + fraction) {
    if (c != ',') position = std::min(position * 10 + (c - '0'), kBeyondAnyRecord);
  }
  return position;
}

bool is_braced(std::string_view name) { return name.starts_with('{') && name.ends_with('}'); }

std::string unbraced(std::string_view name) {
  return std::string(is_braced(name) ? name.substr(1, name.size() - 2) : name);
}

}  // namespace

PathAndSelector split_source(const std::string& source) {
  if (exists(source)) return {source, std::nullopt};
  for (std::size_t colon = source.rfind(':'); colon != std::string::npos && colon > 0;
       colon = source.rfind(':', colon - 1)) {
    std::string path = source.substr(0, colon);
    if (exists(path)) return {std::move(path), source.substr(colon + 1)};
  }
  return {source, std::nullopt};
}

std::optional<RecordRegion> parse_region(std::string_view selector) {
  if (is_braced(selector)) return RecordRegion{unbraced(selector)};
  const std::size_t colon = selector.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const std::string_view range = selector.substr(colon + 1);
  const std::size_t dash = range.find('-');
  const std::string_view first = range.substr(0, dash);
  const std::string_view last = dash == std::string_view::npos ? "" : range.substr(dash + 1);
  if (range == "-") return std::nullopt;
  const std::optional<std::int64_t> start = first.empty() ? 1 : parse_region_bound(first);
  const std::optional<std::int64_t> end =
      last.empty() ? RecordRegion::kToEnd : parse_region_bound(last);
  if (!start || !end) return std::nullopt;
  return RecordRegion{unbraced(selector.substr(0, colon)), *start - 1, *end};
}

}  // namespace normalign::detail
