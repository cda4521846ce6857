#pragma once

#include <array>
#include <cstdint>

#include "local/problem.hpp"
#include "local/spaced/tandem_scanner.hpp"

namespace normalign::detail {

/// The logarithm of the odds of homology against chance, in units that make a nat kNat.
using Evidence = std::int64_t;
constexpr Evidence kNat = 32;

/// The evidence that it takes to single out one of `count` places; good to a twentieth of a nat.
Evidence evidence_for_one_in(double count);

/// A DNA problem's scores read as evidence, given the composition of its two sides.
class Odds {
 public:
  /// Karlin and Altschul's K varies little, and enters only through a logarithm.
  static constexpr double kKarlinK = 0.1;

  explicit Odds(const LocalProblem& problem);

  /// Both must be known bases.
  [[nodiscard]] int pair(Code target, Code query) const { return pairs_[4 * target + query]; }
  /// The evidence in one model unit of score.
  [[nodiscard]] double per_unit() const { return per_unit_; }
  /// How often two unrelated bases are the same.
  [[nodiscard]] double chance_identity() const;
  /// What the best chance alignment of the whole problem has, roughly.
  [[nodiscard]] Evidence of_best_chance() const;

  /// How much of a match within this box is owed to a skewed composition or to tandem repeats,
  /// which unrelated DNA shares too.
  [[nodiscard]] Evidence bias_in(const Box& box) const;
  /// Of the path's best part, less the bias. Gaps cost what they do in real DNA, so cheap gap
  /// scores make nothing significant.
  [[nodiscard]] Evidence of(const Path& path) const;

 private:
  struct Side {
    explicit Side(const Axis& bases);
    [[nodiscard]] double bias_in(Stretch stretch) const;

    const Axis& axis;
    BaseShares shares;
    TandemScanner tandems;
  };

  Side target_;
  Side query_;
  double per_unit_ = 0;
  std::array<std::int16_t, 16> pairs_{};
};

}  // namespace normalign::detail
