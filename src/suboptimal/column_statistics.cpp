#include "suboptimal/column_statistics.hpp"

#include <algorithm>
#include <cmath>

namespace normalign::detail::suboptimal {

ColumnStatistics::ColumnStatistics(const NearOptimalProblem& problem, Decimal min_probability,
                                   EnsembleResult& result)
    : min_probability_(min_probability.to_double()),
      result_(result),
      optimal_(problem.nodes(result.optimal)),
      index_origins_(problem.last_i() + 1) {
  for (std::int64_t index = 0; index < std::ssize(optimal_); ++index) {
    index_origins_[optimal_[index].i] = index - optimal_[index].j;
  }
  if (lists_every_pair()) result.pairs.reserve(problem.last_i() * problem.last_j());
  result.column_probabilities.resize(optimal_.size());
  result.target_entropy.resize(problem.last_i());
  result.query_entropy.resize(problem.last_j());
}

void ColumnStatistics::record(const Node& node, double probability) {
  probability = std::min(probability, 1.0);  // Rounding can overshoot.
  if (is_optimal(node)) result_.column_probabilities[column_index(node)] = probability;
  if (node.column == kPair && probability >= min_probability_) {
    // A global alignment starts where the regions do.
    push_within_memory(result_.pairs,
                       {result_.optimal.target_start + node.i - 1,
                        result_.optimal.query_start + node.j - 1, probability},
                       "the list of pair probabilities");
  }
  if (probability <= kNegligible) return;
  const double entropy = -probability * std::log(probability);
  if (node.column != kInsertion) result_.target_entropy[node.i - 1] += entropy;
  if (node.column != kDeletion) result_.query_entropy[node.j - 1] += entropy;
  result_.diversity += probability * (1 - probability);
}

void ColumnStatistics::finish() { std::reverse(result_.pairs.begin(), result_.pairs.end()); }

}  // namespace normalign::detail::suboptimal
