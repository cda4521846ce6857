#pragma once

#include <array>
#include <cstdint>

#include "local/chance/odds.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

/// Reads a path as homology whose divergence changes slowly along it, broken by unrelated DNA. It
/// is a hidden Markov model with a state for each of a few divergences. Their probabilities sum to
/// one, so chance gives evidence E at most once in e^E places, whatever the search's own scores.
class Homology {
 public:
  /// The odds must outlive it.
  explicit Homology(const Odds& odds);

  [[nodiscard]] const Odds& odds() const { return odds_; }
  /// What is left of the path without the stretches that are likelier unrelated than homologous,
  /// at the divergence of their surroundings. They are in falling order, and a place is the sum of
  /// a row and a column. What is left out may still hold a weak part that is related.
  [[nodiscard]] Stretches related_parts(const LocalProblem& problem, const Path& path) const;
  /// Of the path's best part, less the bias.
  [[nodiscard]] Evidence evidence_of(const LocalProblem& problem, const Path& path) const;

 private:
  /// A finer unit than Evidence, since it is summed over megabases.
  using Score = std::int64_t;
  static constexpr std::size_t kStates = tuning::kDivergences.size();
  using Scores = std::array<Score, kStates>;

  [[nodiscard]] Scores scores_of(const LocalProblem& problem, CigarRun run, Position row,
                                 Position column) const;

  const Odds& odds_;
  /// What a pair scores in any state, given that it is a match or that it is none.
  std::array<Score, 16> pairs_{};
  Score mean_match_ = 0;
  Scores match_{};
  Scores mismatch_{};
  Scores gap_{};
  Scores ways_{};
};

}  // namespace normalign::detail
