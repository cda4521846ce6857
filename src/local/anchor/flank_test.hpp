#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "local/anchor/seed_screen.hpp"
#include "local/problem/base_words.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// The cheap test of a seed: the best gapless score around it.
class FlankTest {
 public:
  static constexpr int kMatch = kNat;

  /// `mismatch` is a penalty. With no `leaning_percent`, every match is promising.
  FlankTest(int mismatch, int least_score, int leaning_percent)
      : least_score_(least_score), give_up_(4 * kMatch + 2 * mismatch) {
    const int most_mismatches =
        std::max((kScreened * kMatch + 7 * give_up_ / 4) / (kMatch + mismatch), kAlwaysPromising);
    const int in_both =
        std::max(kScreened - most_mismatches, 0) * SeedScreen::kFlankWeight / kScreened;
    if (leaning_percent > 0) least_screened_ = {in_both, in_both * leaning_percent / 100};
    for (unsigned pattern = 0; pattern < steps_.size(); ++pattern) {
      Step& step = steps_[pattern];
      for (unsigned bit = 0; bit < 8; ++bit) {
        step.total += ((pattern >> bit) & 1U) != 0 ? -mismatch : kMatch;
        step.best = std::max(step.best, step.total);
      }
    }
  }

  [[nodiscard]] int least_score() const { return least_score_; }

  /// For a SeedScreen, which most chance matches fail.
  [[nodiscard]] SeedScreen::Weights least_screened() const { return least_screened_; }

  /// Of the match of `length` bases that starts here, with up to kReach bases on each side.
  [[nodiscard]] std::int64_t score(const Code* target, const Code* query, Position length) const {
    return length * kMatch + flank<true>(target + length, query + length) +
           flank<false>(target, query);
  }

  /// The same if one flank may start after a gap of one or two bases, at about a match for each and
  /// two more.
  [[nodiscard]] std::int64_t score_with_gap(const Code* target, const Code* query,
                                            Position length) const {
    const int after = flank<true>(target + length, query + length);
    const int before = flank<false>(target, query);
    int best = after + before;
    for (int gap = 1; gap <= 2; ++gap) {
      const int later = std::max(flank<true>(target + length + gap, query + length),
                                 flank<true>(target + length, query + length + gap));
      const int earlier =
          std::max(flank<false>(target - gap, query), flank<false>(target, query - gap));
      best = std::max(best, std::max(before + later, earlier + after) - (2 + gap) * kMatch);
    }
    return length * kMatch + best;
  }

 private:
  static constexpr int kReach = 256;
  static constexpr int kScreened = SeedScreen::kFlankBases;
  /// A long match passes whatever precedes it, however dear a mismatch is.
  static constexpr int kAlwaysPromising = kScreened / 2 + 2;
  struct Step {
    int total = 0;
    int best = 0;
  };

  template <bool kRightward>
  [[nodiscard]] int flank(const Code* target, const Code* query) const {
    // Gathers one bit a byte, the nearest base lowest.
    constexpr std::uint64_t kGather = kRightward ? 0x0102040810204080 : 0x8040201008040201;
    int total = 0;
    int best = 0;
    // Sixteen bases between tests: most flanks end at the first, which the CPU can predict.
    for (int done = 0; done < kReach && total > best - give_up_; done += 16) {
      for (int offset = done; offset < done + 16; offset += 8) {
        const int at = kRightward ? offset : -offset - 8;

        const Step& step = steps_[(mismatch_bytes(target + at, query + at) * kGather) >> 56U];
        best = std::max(best, total + step.best);
        total += step.total;
      }
      const int last = kRightward ? done + 15 : -done - 16;
      if (std::max(target[last], query[last]) > kUnknownBase + 1) break;  // padding
    }
    return best;
  }

  int least_score_;
  int give_up_;
  SeedScreen::Weights least_screened_;
  std::array<Step, 256> steps_{};
};

}  // namespace normalign::detail
