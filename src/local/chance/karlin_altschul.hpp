#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/score_model.hpp"

namespace normalign::detail {

/// Karlin and Altschul's law: K exp(-lambda S) chance alignments a cell score above S.
struct TailLaw {
  double lambda = 0;
  double log_k = 0;
  /// What gaps are worth for each pair, were the alignment gapless.
  double gap_bonus = 0;
  double gapless_lambda = 0;
  double gapless_log_k = 0;
};

/// The logarithm of E exp(theta * score), and the score's mean and variance under that tilt.
struct Tilt {
  double log_moment = 0;
  double mean = 0;
  double variance = 0;
};

/// Along a diagonal, the gapless score starts afresh whenever it falls to zero.
struct Excursions {
  double starts_per_cell = 0;
  /// The chance that one first exceeds the least score at its first pair, its second, and so on.
  std::vector<double> passes;
};

/// The scores of residues drawn at random from two compositions. Scores and thresholds are in the
/// user's units, and a threshold T means the scores of H(T), in which every residue costs T.
class RandomScores {
 public:
  /// The counts are by code. Ambiguous codes are left out.
  RandomScores(const ScoreModel& model, std::span<const std::int64_t> target_counts,
               std::span<const std::int64_t> query_counts);

  /// The highest score that occurs, or 0 if none is positive.
  [[nodiscard]] double best() const { return best_; }
  [[nodiscard]] Tilt tilt(double theta, double threshold) const;
  /// Nothing where chance alignments grow without end, or nearly do. Needs threshold < best() / 2.
  [[nodiscard]] std::optional<TailLaw> tail_law(double threshold) const;

  /// Whether there is just a match and a mismatch. Counts then fall in steps as the score rises.
  [[nodiscard]] bool has_two_scores() const { return outcomes_.size() == 2; }
  /// For two scores and a threshold that has a tail law.
  [[nodiscard]] Excursions excursions(double threshold, double least_score,
                                      double most_pairs) const;

 private:
  struct Outcome {
    double score = 0;
    double probability = 0;
  };

  [[nodiscard]] double gapless_lambda(double threshold) const;
  [[nodiscard]] double gapless_log_k(double threshold, double lambda, double entropy) const;

  std::vector<Outcome> outcomes_;  // By ascending score.
  double best_ = 0;
  double gap_open_;
  double gap_extend_;
};

}  // namespace normalign::detail
