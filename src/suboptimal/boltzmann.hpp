#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/monitor.hpp"
#include "suboptimal/checkpointed_rows.hpp"
#include "suboptimal/column_statistics.hpp"
#include "suboptimal/problem.hpp"
#include "suboptimal/trace.hpp"
#include "suboptimal/weight.hpp"

namespace normalign::detail::suboptimal {

/// Every global alignment, weighted by exp(score / temperature).
class Boltzmann {
 public:
  using Weights = States<Weight>;

  /// Without the samples and the density.
  static double bytes(const NearOptimalProblem& problem);

  /// Computes the forward partition function.
  Boltzmann(const NearOptimalProblem& problem, Decimal temperature, Monitor& monitor);

  [[nodiscard]] double log_partition() const { return partition_.log(); }
  /// Z_k / Z, by k.
  [[nodiscard]] std::vector<double> density(const Trace& trace) const;
  /// Draws the samples and, unless `statistics` is null, gives it the probability of each column.
  /// One backward pass serves both, and uses up the forward rows.
  std::vector<Alignment> sweep_backward(ColumnStatistics* statistics, std::int64_t samples,
                                        std::uint64_t seed) &&;

 private:
  struct BackwardRow;
  class Sampler;

  [[nodiscard]] Weight weight_of(std::int64_t score) const;
  [[nodiscard]] std::vector<Weight> pair_weights() const;
  [[nodiscard]] const Weight& pair_weight(std::int64_t i, std::int64_t j) const;
  [[nodiscard]] Weights next_cell(const Weight& pair, const Weights& diagonal, const Weights& above,
                                  const Weights& left) const;
  void fill_forward(std::int64_t i, std::span<const Weights> above, std::span<Weights> row) const;
  [[nodiscard]] Weights backward_cell(std::int64_t i, std::int64_t j, const BackwardRow& below,
                                      const BackwardRow& row) const;
  void sweep_row(std::int64_t i, const BackwardRow& below, BackwardRow& row,
                 ColumnStatistics& statistics) const;

  const NearOptimalProblem& problem_;
  Decimal temperature_;
  Monitor& monitor_;
  Weight opened_;  ///< The first column of a gap.
  Weight extended_;
  std::vector<Weight> pair_weights_;  ///< Laid out as ScoreModel::table.
  CheckpointedRows<Weights> forward_;
  Weight partition_;
};

}  // namespace normalign::detail::suboptimal
