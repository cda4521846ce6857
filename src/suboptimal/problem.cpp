#include "suboptimal/problem.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "core/cigar.hpp"
#include "normalign/error.hpp"

namespace normalign::detail::suboptimal {

NearOptimalProblem::NearOptimalProblem(const Sequence& target, const Sequence& query,
                                       const Scoring& scoring)
    : model_(make_score_model(scoring, Defaults::kClassic, {&target, 1}, {&query, 1})),
      target_(encode(target, model_)),
      query_(encode(query, model_)),
      target_offset_(target.residues_before),
      query_offset_(query.residues_before) {
  // Here even the worst alignment may be reported, so its score has to fit too.
  const std::int64_t largest =
      std::max({std::abs(model_.best_pair()), std::abs(model_.worst_pair()),
                model_.gap_open + model_.gap_extend});
  const std::int64_t room = -(kImpossible / 4) / model_.unit / (last_i() + last_j() + 1);
  if (largest > room) {
    throw InputError("the scores are too large for '" + target.name + "' and '" + query.name +
                     "'; scale them down");
  }
}

Alignment NearOptimalProblem::alignment(std::int64_t i, std::int64_t j,
                                        std::span<const Column> columns) const {
  Alignment result;
  result.target_start = target_offset_ + i;
  result.query_start = query_offset_ + j;
  Node node{i, j, kPair};
  std::int64_t score = 0;
  for (const Column column : columns) {
    const Column previous = node.column;
    node = node.then(column);
    score += column_score(node, previous);
    if (column == kPair) {
      append(result.cigar, is_identical_pair(node) ? Op::kMatch : Op::kMismatch);
    } else {
      append(result.cigar, column == kDeletion ? Op::kDeletion : Op::kInsertion);
    }
  }
  result.target_end = target_offset_ + node.i;
  result.query_end = query_offset_ + node.j;
  result.score = model_.to_decimal(score);
  return result;
}

std::vector<Node> NearOptimalProblem::nodes(const Alignment& alignment) const {
  std::vector<Node> result;
  Node node{alignment.target_start - target_offset_, alignment.query_start - query_offset_, kPair};
  for (const CigarRun& run : alignment.cigar) {
    Column column = kPair;
    if (run.op == Op::kDeletion) column = kDeletion;
    if (run.op == Op::kInsertion) column = kInsertion;
    for (std::uint32_t step = 0; step < run.length; ++step) {
      node = node.then(column);
      result.push_back(node);
    }
  }
  return result;
}

void require_at_least(std::string_view flag, Decimal value, Decimal least) {
  if (value < least) {
    throw UsageError(std::string(flag) + " must be at least " + least.to_string() + ", not " +
                     value.to_string());
  }
}

void require_count(std::string_view flag, std::int64_t value, std::int64_t least) {
  if (value < least) {
    throw UsageError(std::string(flag) + " must be at least " + std::to_string(least) + ", not " +
                     std::to_string(value));
  }
}

}  // namespace normalign::detail::suboptimal
