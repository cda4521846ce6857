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
    return std::min(by_row_[row], by_column_[column]);
  }

 private:
  std::vector<std::int64_t> by_row_;
  std::vector<std::int64_t> by_column_;
};

}  // namespace normalign::detail
