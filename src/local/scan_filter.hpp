#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "local/problem.hpp"

namespace normalign::detail {

/// H(threshold) rounded in the alignment's favour to fit saturating lanes.
struct ScanFilter {
  int bits = 8;
  bool joined_gaps = false;
  /// By row code, then column code. The last column is for places off the matrix.
  std::vector<int> pairs;
  int row_codes = 0;
  int column_codes = 0;
  int best_pair = 0;
  int gap_open = 0;
  int gap_extend = 0;
  /// A path above the threshold exceeds this in a tested cell. Negative if the threshold is too
  /// low to filter at all.
  int flag_above = 0;
  /// Each lane and tile starts this many residues early, assuming the most that an unflagged path
  /// could bring. By then that has worn off, except along a path that nearly earns a flag.
  Position run_up = 0;

  [[nodiscard]] int inflow() const { return flag_above + (kScanColumns - 1) * best_pair; }

  /// Up to its first flagged cell, no prefix of a path scores this many best pairs.
  [[nodiscard]] std::int64_t prefix_pairs() const {
    return std::max(flag_above, 0) / best_pair + kScanColumns + 1;
  }
};

/// The fastest filter that lets little chance similarity through, judged on shuffled residues.
/// If `transposed`, the rows are the query's codes.
ScanFilter choose_filter(const Problem& problem, std::span<const Code> rows,
                         std::span<const Code> columns, bool transposed);

}  // namespace normalign::detail
