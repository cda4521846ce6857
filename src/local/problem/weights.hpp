#pragma once

#include <cstdint>
#include <vector>

#include "core/score_model.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail {

/// A normalized score in model units per residue. The denominator is positive.
struct Ratio {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;

  [[nodiscard]] Ratio reduced() const;
  [[nodiscard]] double to_double() const {
    return static_cast<double>(numerator) / static_cast<double>(denominator);
  }
  friend bool operator<(const Ratio& a, const Ratio& b) {
    return Int128{a.numerator} * b.denominator < Int128{b.numerator} * a.denominator;
  }
};

/// The scores of H(lambda), in which every residue costs lambda, times lambda's denominator.
struct Weights {
  Int128 best_pair = 0;       ///< Also the match, in plain DNA.
  Int128 mismatch = 0;        ///< Negative or zero. Plain DNA only.
  std::vector<Int128> table;  ///< Empty for plain DNA; else as in ScoreModel.
  int code_count = 0;
  Int128 gap_open = 0;
  Int128 gap_extend = 0;

  Weights(const ScoreModel& model, Ratio lambda);

  /// Every score times `numerator / denominator`, rounded in the alignment's favour.
  [[nodiscard]] Weights scaled_generously(Int128 numerator, Int128 denominator) const;
  /// For codes as an Axis has them, but not its padding.
  [[nodiscard]] Int128 pair(Code target, Code query) const {
    if (table.empty()) return target == query && target < kUnknownBase ? best_pair : mismatch;
    return table[static_cast<std::size_t>(target) * code_count + query];
  }
};

/// The denominator must be positive.
inline Int128 divide_up(Int128 numerator, Int128 denominator) {
  return numerator > 0 ? (numerator + denominator - 1) / denominator : numerator / denominator;
}

}  // namespace normalign::detail
