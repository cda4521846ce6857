#include "core/cigar.hpp"

namespace normalign::detail {

ColumnCounts count_columns(const Cigar& cigar) {
  ColumnCounts counts;
  for (const auto [op, length] : cigar) {
    // Without a branch, since the next operation is hard to foresee.
    const std::int64_t columns = length;
    counts.matches += columns * int{op == Op::kMatch};
    counts.mismatches += columns * int{op == Op::kMismatch};
    counts.inserted += columns * int{op == Op::kInsertion};
    counts.deleted += columns * int{op == Op::kDeletion};
  }
  return counts;
}

std::int64_t score_of(const Cigar& cigar, std::span<const Code> target, std::span<const Code> query,
                      const ScoreModel& model) {
  std::int64_t score = 0;
  std::size_t in_target = 0;
  std::size_t in_query = 0;
  Op previous = Op::kMatch;
  for (const auto [op, length] : cigar) {
    if (length == 0) continue;
    if (op == Op::kInsertion || op == Op::kDeletion) {
      score -= (op == previous ? 0 : model.gap_open) + model.gap_extend * length;
      (op == Op::kInsertion ? in_query : in_target) += length;
    } else {
      for (std::uint32_t i = 0; i < length; ++i) {
        score += model.pair(target[in_target++], query[in_query++]);
      }
    }
    previous = op;
  }
  return score;
}

}  // namespace normalign::detail
