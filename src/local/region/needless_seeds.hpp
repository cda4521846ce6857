#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "local/anchor/matches.hpp"
#include "local/region/extension.hpp"

// Seeds whose extension would only repeat a neighbour's.
namespace normalign::detail {

/// Where several stronger seeds have led nowhere, as in a microsatellite or a scrap of a
/// transposon. Such a place has a seed with each of its like, and the weaker ones would lead
/// nowhere either.
class BarrenPlaces {
 public:
  /// None is barren if `is_per_query`, since one query must not lose by the failures of others.
  BarrenPlaces(const LocalProblem& problem, const RoughScores& scores, bool is_per_query);

  /// With the rough score of its extension.
  void add(const Anchor& seed, std::int64_t score);
  [[nodiscard]] bool is_fertile(std::int64_t score) const { return score >= fertile_score_; }
  /// Only such a seed can be ruled out.
  [[nodiscard]] bool is_weak(const Anchor& seed) const {
    return seed.score * RoughScores::kMatch < fertile_score_ * FlankTest::kMatch;
  }
  [[nodiscard]] bool rule_out(const Anchor& seed) const;

 private:
  [[nodiscard]] std::array<std::size_t, 2> places_of(const Anchor& seed) const;

  const LocalProblem& problem_;
  std::int64_t fertile_score_;
  std::vector<std::int8_t> failures_;  // Negative once a place has had that score.
};

/// A run of one or two bases matches any other, and leads nowhere unless its flanks match too.
bool is_weak_and_simple(const LocalProblem& problem, const RoughScores& scores, const Anchor& seed);

/// Takes out of a batch the seeds that the extension of an earlier one will probably cover.
std::vector<Anchor> take_shadowed(std::vector<Anchor>& batch);

}  // namespace normalign::detail
