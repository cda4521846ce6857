#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "local/chance/karlin_altschul.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// What unrelated sequences would give that have the record lengths and the composition of a
/// comparison. It is calculated, not simulated; docs/chance.md has the method.
class ChanceModel {
 public:
  ChanceModel(const ScoreModel& model, const Axis& target, const Axis& query, bool is_self);
  explicit ChanceModel(const LocalProblem& problem)
      : ChanceModel(problem.model, problem.target, problem.query, problem.is_self) {}

  /// Pairs of unambiguous residues.
  [[nodiscard]] double cells() const { return rows_.places(1) * columns_.places(1); }
  /// No alignment is above this.
  [[nodiscard]] Decimal highest_threshold() const;

  /// Whether the law holds here. If not, chance alignments grow with length or nearly do, and
  /// expected() errs on the high side.
  [[nodiscard]] bool is_reliable(double threshold) const;
  /// How many alignments are above the threshold; infinity if they grow without end.
  [[nodiscard]] double expected(double threshold, std::int64_t length_offset) const;
  /// The lowest threshold that at most `count` alignments pass, rounded up to as few digits as
  /// leave `count / tolerance` of them. Where the count falls in one steep step, the nearer side.
  [[nodiscard]] Decimal threshold_for(double count, std::int64_t length_offset,
                                      double tolerance = 1.05) const;
  /// The lowest L, to two digits, at which at most `count` alignments pass; nothing if none does.
  [[nodiscard]] std::optional<std::int64_t> length_offset_for(double count,
                                                              Decimal threshold) const;

 private:
  /// The record lengths of one side.
  class Lengths {
   public:
    Lengths(const Axis& axis, const ScoreModel& model, double weight);
    /// Where a stretch of this many residues can lie.
    [[nodiscard]] double places(double residues) const;
    [[nodiscard]] double longest() const { return tails_.empty() ? 0 : tails_.front().length; }

   private:
    /// The records that are at least this long.
    struct Tail {
      double length = 0;
      double records = 0;
      double residues = 0;
    };
    std::vector<Tail> tails_;  // Longest first.
  };

  [[nodiscard]] double expected_on(const RandomScores& scores, double threshold,
                                   double least_score) const;
  [[nodiscard]] double mean_places(const RandomScores& scores, const TailLaw& law, double threshold,
                                   double least_score) const;
  [[nodiscard]] double count_without_gaps(const RandomScores& scores, double threshold,
                                          double least_score) const;

  std::vector<RandomScores> strands_;  // Apart, since a strand may be richer in A than in T.
  Lengths rows_;
  Lengths columns_;  // Of one strand.
};

/// The T at which chance gives `count` alignments in the whole comparison. The problem's own
/// threshold is not used.
inline Decimal threshold_for_expected(const LocalProblem& problem, double count) {
  return ChanceModel(problem).threshold_for(count, problem.length_offset);
}

}  // namespace normalign::detail
