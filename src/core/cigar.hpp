#pragma once

#include <cstdint>
#include <span>

#include "core/score_model.hpp"
#include "normalign/alignment.hpp"

namespace normalign::detail {

/// Adds columns at the end, joining the last run where the operation is the same.
[[gnu::always_inline]] inline void append(Cigar& cigar, Op op, std::uint32_t length = 1) {
  if (length == 0) return;
  if (!cigar.empty() && cigar.back().op == op) {
    cigar.back().length += length;
  } else {
    cigar.push_back({op, length});
  }
}

struct ColumnCounts {
  std::int64_t matches = 0;
  std::int64_t mismatches = 0;
  std::int64_t inserted = 0;
  std::int64_t deleted = 0;

  [[nodiscard]] std::int64_t edits() const { return mismatches + inserted + deleted; }
  [[nodiscard]] std::int64_t columns() const { return matches + edits(); }
};
ColumnCounts count_columns(const Cigar& cigar);

/// The score, in model units, of a CIGAR that starts at the first code of each span.
std::int64_t score_of(const Cigar& cigar, std::span<const Code> target, std::span<const Code> query,
                      const ScoreModel& model);

}  // namespace normalign::detail
