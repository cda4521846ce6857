#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace normalign::detail {

/// "FILE" or "FILE:SELECTOR".
struct PathAndSelector {
  std::string path;
  std::optional<std::string> selector;
};

/// Paths and names may both hold colons, so the path is the longest prefix that exists.
PathAndSelector split_source(const std::string& source);

/// Part of a record, 0-based and half-open.
struct RecordRegion {
  static constexpr std::int64_t kToEnd = std::numeric_limits<std::int64_t>::max();

  std::string name;
  std::int64_t start = 0;
  std::int64_t end = kToEnd;
};

/// Reads "NAME:START-END", "NAME:START-", "NAME:START", "NAME:-END", "NAME:" or "{NAME}", with or
/// without braces round the name.
/// Gives nothing for other text, which can only be a record's name.
/// The bounds are as typed: the start may be -1, or past the end.
std::optional<RecordRegion> parse_region(std::string_view selector);

}  // namespace normalign::detail
