#include "local/problem/weights.hpp"

#include <numeric>

namespace normalign::detail {

Ratio Ratio::reduced() const {
  const std::int64_t divisor = std::gcd(numerator, denominator);
  return {numerator / divisor, denominator / divisor};
}

Weights::Weights(const ScoreModel& model, Ratio lambda)
    : code_count(model.code_count),
      gap_open(Int128{model.gap_open} * lambda.denominator),
      gap_extend(Int128{model.gap_extend} * lambda.denominator + lambda.numerator) {
  const auto pair_weight = [lambda](std::int64_t score) {
    return Int128{score} * lambda.denominator - 2 * Int128{lambda.numerator};
  };
  if (model.is_plain_dna()) {
    best_pair = pair_weight(model.match);
    mismatch = pair_weight(-model.mismatch);
    return;
  }
  best_pair = pair_weight(model.best_pair());
  table.reserve(model.table.size());
  for (const std::int64_t score : model.table) table.push_back(pair_weight(score));
}

Weights Weights::scaled_generously(Int128 numerator, Int128 denominator) const {
  const auto scaled = [=](Int128 score) { return divide_up(score * numerator, denominator); };
  Weights result = *this;
  result.best_pair = scaled(best_pair);
  result.mismatch = scaled(mismatch);
  for (Int128& score : result.table) score = scaled(score);
  result.gap_open = -scaled(-gap_open);
  result.gap_extend = -scaled(-gap_extend);
  return result;
}

}  // namespace normalign::detail
