#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

#include "local/chance/gapless.hpp"
#include "local/chance/tandem_scanner.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// The evidence that it takes to single out one of `count` places; good to a twentieth of a nat.
inline Evidence evidence_for_one_in(double count) {
  // A double's bits, read as an integer, are nearly linear in its logarithm.
  constexpr auto kPerDoubling = static_cast<std::int64_t>(kNat * std::numbers::ln2 * 256);
  const std::int64_t bits =
      std::bit_cast<std::int64_t>(std::max(count, 1.0)) - std::bit_cast<std::int64_t>(1.0);
  return ((bits >> 44) * kPerDoubling + (1 << 16)) >> 16;
}

/// A DNA problem's scores read as evidence, given the composition of its two sides.
class Odds {
 public:
  /// Karlin and Altschul's K varies little, and enters only through a logarithm.
  static constexpr double kKarlinK = 0.1;

  explicit Odds(const LocalProblem& problem);

  [[nodiscard]] const PairEvidence& pairs() const { return pairs_; }
  [[nodiscard]] const GaplessScores& gapless() const { return gapless_; }
  /// How often unrelated DNA has each of those pairs.
  [[nodiscard]] double chance_of(std::size_t pair) const {
    return target_.shares[pair / 4] * query_.shares[pair % 4];
  }
  /// The evidence in one model unit of score.
  [[nodiscard]] double per_unit() const { return per_unit_; }
  /// How often two unrelated bases are the same.
  [[nodiscard]] double chance_identity() const { return chance_identity_; }
  [[nodiscard]] double mean_match() const {
    return (pairs_[0] + pairs_[5] + pairs_[10] + pairs_[15]) / 4.0;
  }
  /// The mean evidence in a pair of the homology that the scores are made for.
  [[nodiscard]] double usual_pair() const { return usual_pair_; }
  /// What the best chance alignment of the whole problem has, roughly.
  [[nodiscard]] Evidence of_best_chance() const { return best_chance_; }

  /// How much of a match within this box is owed to a skewed composition or to tandem repeats,
  /// which unrelated DNA shares too.
  [[nodiscard]] Evidence bias_in(const LocalProblem& problem, const Box& box) const;

 private:
  struct Side {
    explicit Side(const Axis& axis);
    [[nodiscard]] double bias_in(const Code* codes, Stretch stretch) const;
    [[nodiscard]] double bias_in_sample(const Code* codes, Stretch sample) const;

    BaseShares shares;
    BaseShares log_shares{};
    TandemScanner tandems;
  };

  Side target_;
  Side query_;
  double per_unit_ = 0;
  double chance_identity_ = 0;
  double usual_pair_ = 0;
  Evidence best_chance_ = 0;
  PairEvidence pairs_{};
  GaplessScores gapless_;
};

}  // namespace normalign::detail
