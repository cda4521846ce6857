#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "global/problem.hpp"

namespace normalign::detail {

/// FOGSAA's future score, without the cost of opening gaps: the rest of an alignment gains no more
/// than if each remaining residue of either sequence met its best partner.
class FutureBound {
 public:
  /// Keeps the bound for every `spacing`-th row and column, and counts in those units.
  /// `by_words` tightens it for DNA: a word that the other sequence lacks must take an edit.
  FutureBound(const GlobalProblem& problem, std::int64_t spacing, bool by_words);

  /// Never rises with the row or the column.
  [[nodiscard]] std::int64_t at(std::int64_t row, std::int64_t column) const {
    const std::int64_t by_row = by_row_[row];
    const std::int64_t by_column = by_column_[column];
    // A sequence with a free overhang gains for each residue that it has more than the other.
    const std::int64_t excess = first_excess_ + (column - row) * excess_per_unit_;
    if (!frees_query_) return std::min(by_row, by_column + excess);
    const std::int64_t query_overhangs = std::min(by_row - excess, by_column);
    if (!frees_target_) return query_overhangs;
    return std::max(query_overhangs, std::min(by_row, by_column + excess));
  }

 private:
  bool frees_target_;
  bool frees_query_;
  std::int64_t first_excess_;
  std::int64_t excess_per_unit_;
  std::vector<std::int64_t> by_row_;
  std::vector<std::int64_t> by_column_;
};

}  // namespace normalign::detail
