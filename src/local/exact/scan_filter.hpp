#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "local/problem/problem.hpp"

namespace normalign::detail {

/// H(threshold) rounded in the alignment's favour to fit saturating lanes.
struct ScanFilter {
  int bits = 8;
  ScanDesign design = ScanDesign::kExactGaps;
  /// By row code, then column code. The last column is for places off the matrix.
  std::vector<int> pairs;
  int row_codes = 0;
  int column_codes = 0;
  int best_pair = 0;
  int gap_open = 0;
  int gap_extend = 0;
  /// Every path above the threshold exceeds this, and up to there it need not be hit.
  int inflow = 0;
  /// The inflow, less what the design can lose of a path's score.
  int hit_above = 0;
  /// Each lane and tile starts this many residues early, assuming the inflow everywhere. By then
  /// that has worn off, except along a path that nearly earns a hit.
  Position run_up = 0;

  [[nodiscard]] int step_rows() const { return design == ScanDesign::kTwoRows ? 2 : 1; }
  [[nodiscard]] int group_columns() const {
    return design == ScanDesign::kExactGaps ? kExactGapColumns : kSharedGapColumns;
  }
  /// Up to its first hit cell, no prefix of a path scores this many best pairs.
  [[nodiscard]] std::int64_t prefix_pairs() const { return inflow / best_pair + 2; }
};

/// Designs and their bits, fastest first.
constexpr std::array<std::pair<ScanDesign, int>, 4> kScanFilterChoices{
    {{ScanDesign::kTwoRows, 8},
     {ScanDesign::kSharedGaps, 8},
     {ScanDesign::kExactGaps, 8},
     {ScanDesign::kExactGaps, 16}}};

/// Nothing if the design cannot bound these scores. If `transposed`, the rows are the query's
/// codes.
std::optional<ScanFilter> make_filter(const LocalProblem& problem, ScanDesign design, int bits,
                                      bool transposed);

/// The fastest filter that lets little chance similarity through, judged on shuffled residues.
ScanFilter choose_filter(const LocalProblem& problem, std::span<const Code> rows,
                         std::span<const Code> columns, bool transposed);

}  // namespace normalign::detail
