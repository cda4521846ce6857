#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

/// The evidence in each pair of bases, with a row for each base of the target.
using PairEvidence = std::array<std::int16_t, 16>;

/// Extends along a diagonal, four pairs to a lookup. For that, a pair scores the mean of those with
/// the same kind of change: none, a transition, or either kind of transversion.
class GaplessScores {
 public:
  struct Flank {
    Position length = 0;
    Evidence evidence = 0;
  };

  GaplessScores() = default;
  explicit GaplessScores(const PairEvidence& pairs);

  /// The best run of up to `most` pairs of known bases that starts here, or ends just before here.
  template <bool kRightward>
  [[nodiscard]] Flank flank(const Code* target, const Code* query, Position most) const {
    Flank best;
    Evidence total = 0;
    for (Position done = 0; done < most && total >= best.evidence - tuning::kGaplessDrop;
         done += 8) {
      const std::uint64_t own = eight_from<kRightward>(target, done);
      const std::uint64_t other = eight_from<kRightward>(query, done);
      if (const std::uint64_t unknown = (own | other) & 0xFCFCFCFCFCFCFCFC) [[unlikely]]
        most = std::min(most, done + std::countr_zero(unknown) / 8);
      std::uint64_t changes = own ^ other;
      if (most - done < 8) changes |= ~std::uint64_t{0} << (8 * (most - done));
      changes &= 0x0303030303030303;
#pragma GCC unroll 2
      for (Position half = 0; half < 8; half += 4, changes >>= 32U) {
        // Gathers two bits a byte, the nearest pair lowest.
        const Step& step = steps_[static_cast<std::uint32_t>(changes) * 0x01041040U >> 24U];
        best.length = total + step.best > best.evidence ? done + half + step.length : best.length;
        best.evidence = std::max(best.evidence, total + step.best);
        total += step.total;
      }
    }
    return best;
  }

  /// Of some pairs of known bases, each by its own score.
  [[nodiscard]] Evidence evidence_of(const Code* target, const Code* query, Position length) const;

 private:
  struct alignas(8) Step {
    std::int16_t total = 0;
    std::int16_t best = 0;
    std::int16_t length = 0;  // Of the best.
  };

  /// The nearest in the lowest byte.
  template <bool kRightward>
  static std::uint64_t eight_from(const Code* codes, Position done) {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, kRightward ? codes + done : codes - done - 8, sizeof bytes);
    return kRightward ? bytes : __builtin_bswap64(bytes);
  }

  PairEvidence pairs_{};
  std::array<Step, 256> steps_{};
};

}  // namespace normalign::detail
