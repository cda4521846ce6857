#pragma once

#include <cstdint>
#include <vector>

#include "normalign/ensemble.hpp"
#include "suboptimal/problem.hpp"

namespace normalign::detail::suboptimal {

/// Sums up the probabilities of columns as pair probabilities, entropy and diversity.
class ColumnStatistics {
 public:
  /// Far below the rounding error of the columns that matter.
  static constexpr double kNegligible = 1e-30;

  /// `result.optimal` must be set.
  ColumnStatistics(const NearOptimalProblem& problem, Decimal min_probability,
                   EnsembleResult& result);

  /// Takes each column at most once, by falling i and then falling j. One left out has
  /// probability zero, but every pair must be given if lists_every_pair().
  void add(const Node& node, double probability) {
    if (probability > kNegligible || lists_every_pair()) {
      record(node, probability);
    }
  }
  void finish();
  [[nodiscard]] bool lists_every_pair() const { return min_probability_ == 0; }

 private:
  [[nodiscard]] bool is_optimal(const Node& node) const {
    // A cell of an alignment is reached once, and those of one row are adjacent.
    const std::int64_t index = column_index(node);
    return index >= 0 && index < std::ssize(optimal_) && optimal_[index] == node;
  }
  [[nodiscard]] std::int64_t column_index(const Node& node) const {
    return index_origins_[node.i] + node.j;
  }
  void record(const Node& node, double probability);

  double min_probability_;
  EnsembleResult& result_;
  std::vector<Node> optimal_;
  std::vector<std::int64_t> index_origins_;  ///< By i: a column's index in `optimal_`, less its j.
};

}  // namespace normalign::detail::suboptimal
