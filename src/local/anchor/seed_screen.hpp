#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "core/axis.hpp"

namespace normalign::detail {

/// The first look at a place that the index gives for a word, in vectors and without a branch.
class SeedScreen {
 public:
  /// Half of these bases lie before a match, and half after its first 16 or fewer.
  static constexpr int kFlankBases = 32;
  /// The half of each flank that is nearer the match counts twice.
  static constexpr int kFlankWeight = kFlankBases * 3 / 2;

  /// What the matches in a promising place's flanks weigh.
  struct Weights {
    int in_both = 0;
    /// With the better flank counted twice, since a gap often spoils the other.
    int leaning = 0;
  };

  /// A word has at most 32 bases.
  SeedScreen(int word_length, Weights least)
      : after_(std::min(word_length, kVectorBases)), least_(least) {
    for (int k = 0; k < kVectorBases; ++k) {
      word_start_[k] = k < word_length ? -1 : 0;
      word_end_[k] = after_ + k < word_length ? -1 : 0;
    }
  }

  struct Verdict {
    bool starts_match = false;  ///< The word matches, and the base before it does not.
    bool has_good_flanks = false;
  };

  /// The query's word must be of known bases.
  [[nodiscard]] Verdict judge(const Code* target, const Code* query) const {
    const auto matches = [&](int at) {  // Minus one in each byte that does.
      Bases rows;
      Bases columns;
      std::memcpy(&rows, target + at, sizeof rows);
      std::memcpy(&columns, query + at, sizeof columns);
      return rows == columns;
    };
    const Bases before = matches(-kVectorBases);
    const Bases after = matches(after_);
    const auto faults =
        halves((before & kLastBase) | (~matches(0) & word_start_) | (~after & word_end_));
    const auto weight_of = [](Bases weights) {  // The product's highest byte is the bytes' sum.
      return static_cast<int>((halves(weights)[0] + halves(weights)[1]) * 0x0101010101010101 >>
                              56U);
    };
    const int in_before = weight_of(before & kWeightsBefore);
    const int in_after = weight_of(after & kWeightsAfter);
    return {(faults[0] | faults[1]) == 0,
            in_before + in_after >=
                std::max(least_.in_both, least_.leaning - std::max(in_before, in_after))};
  }

 private:
  static constexpr int kVectorBases = 16;
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias
  typedef std::int8_t Bases __attribute__((vector_size(kVectorBases)));
  static constexpr Bases kWeightsBefore{1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2};
  static constexpr Bases kWeightsAfter{2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1};
  static constexpr Bases kLastBase{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1};

  static std::array<std::uint64_t, 2> halves(Bases bases) {
    std::array<std::uint64_t, 2> words;
    std::memcpy(words.data(), &bases, sizeof bases);
    return words;
  }

  int after_;
  Weights least_;
  Bases word_start_{};
  Bases word_end_{};
};

}  // namespace normalign::detail
