#include "io/read/region.hpp"

#include <unistd.h>

#include <algorithm>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

bool exists(const std::string& path) { return path == "-" || ::access(path.c_str(), F_OK) == 0; }

/// Allows thousands separators, as genome browsers print them.
std::optional<std::int64_t> parse_position(std::string_view text) {
  constexpr std::int64_t kBeyondAnyRecord = 100'000'000'000'000'000;
  if (text.empty() || !is_digit(text.front())) return std::nullopt;
  std::int64_t position = 0;
  for (const char c : text) {
    if (c == ',') continue;
    if (!is_digit(c)) return std::nullopt;
    position = std::min(position * 10 + (c - '0'), kBeyondAnyRecord);
  }
  return position;
}

bool is_braced(std::string_view name) { return name.starts_with('{') && name.ends_with('}'); }

std::string unbraced(std::string_view name) {
  return std::string(is_braced(name) ? name.substr(1, name.size() - 2) : name);
}

}  // namespace

Source split_source(const std::string& source) {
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
  if (first.empty() && last.empty()) return std::nullopt;
  const std::optional<std::int64_t> start = first.empty() ? 1 : parse_position(first);
  const std::optional<std::int64_t> end =
      last.empty() ? RecordRegion::kToEnd : parse_position(last);
  if (!start || !end) return std::nullopt;
  return RecordRegion{unbraced(selector.substr(0, colon)), *start - 1, *end};
}

}  // namespace normalign::detail
