#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "io/write/format_writer.hpp"

namespace normalign::detail {

struct Variant {
  std::int64_t position;  ///< Of `ref` in the target record, 0-based.
  std::string_view ref;
  std::string_view alt;
  /// The query that holds the first base of `alt`. Null if an indel moved left of its alignment.
  const Entry* source;
  std::int64_t query_position;  ///< Of that base, 0-based on the forward strand.
};

/// Reports the differences inside the alignments of one target, left-aligned and in order. No two
/// overlap, but an indel's padding base may be that of a substitution, which then comes first.
/// `entries` are in the target's order and do not overlap there.
/// Returns the number of indels that were left out because they hold or touch an unknown base.
std::int64_t call_variants(std::span<const Entry* const> entries,
                           const std::function<void(const Variant&)>& report);

}  // namespace normalign::detail
