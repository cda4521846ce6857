#pragma once

#include <algorithm>
#include <cstdint>

#include "suboptimal/problem.hpp"

// Gotoh's recurrence, with all the ties of a cell coded in one byte.
namespace normalign::detail::suboptimal {

using Scores = States<std::int64_t>;
constexpr Scores kNoScores = {kImpossible, kImpossible, kImpossible};
/// The empty prefix passes for a pair, so that a gap after it is opened.
constexpr Scores kOriginScores = {0, kImpossible, kImpossible};

/// The low three bits are the states that hold the cell's best score.
using PathBits = std::uint8_t;
constexpr PathBits bit_of(Column column) { return static_cast<PathBits>(1U << column); }
constexpr PathBits kStateBits = 7;
constexpr PathBits kStartBit = 8;  ///< A local alignment may start after this cell.
constexpr PathBits extends_bit(Column gap) { return gap == kDeletion ? 16 : 64; }
/// Opening a gap is best only from a best state of the cell before, so one bit is enough.
constexpr PathBits opens_bit(Column gap) { return gap == kDeletion ? 32 : 128; }

inline std::int64_t best_of(const Scores& scores) {
  return std::max(scores[kPair], std::max(scores[kDeletion], scores[kInsertion]));
}

inline PathBits bit_if(bool condition, PathBits bit) {
  return static_cast<PathBits>(static_cast<unsigned>(condition) * bit);
}

class Recurrence {
 public:
  explicit Recurrence(const ScoreModel& model) : open_(model.gap_open), extend_(model.gap_extend) {}

  /// Computes a cell from the best score that ends in a pair there, and two neighbours.
  PathBits operator()(std::int64_t pair, const Scores& above, const Scores& left,
                      Scores& cell) const {
    const std::int64_t deletion_opened = std::max(above[kPair], above[kInsertion]) - open_;
    const std::int64_t insertion_opened = std::max(left[kPair], left[kDeletion]) - open_;
    const PathBits gap_bits =
        bit_if(above[kDeletion] >= deletion_opened, extends_bit(kDeletion)) |
        bit_if(above[kDeletion] <= deletion_opened, opens_bit(kDeletion)) |
        bit_if(left[kInsertion] >= insertion_opened, extends_bit(kInsertion)) |
        bit_if(left[kInsertion] <= insertion_opened, opens_bit(kInsertion));
    const std::int64_t deletion = std::max(above[kDeletion], deletion_opened) - extend_;
    const std::int64_t insertion = std::max(left[kInsertion], insertion_opened) - extend_;
    cell = {pair, deletion, insertion};
    const std::int64_t best = std::max(pair, std::max(deletion, insertion));
    return gap_bits | bit_if(pair == best, bit_of(kPair)) |
           bit_if(deletion == best, bit_of(kDeletion)) |
           bit_if(insertion == best, bit_of(kInsertion));
  }

 private:
  std::int64_t open_;
  std::int64_t extend_;
};

/// The states of the cell before from which a column is best reached, or kStartBit.
constexpr PathBits predecessors(Column column, PathBits bits, PathBits previous_bits) {
  if (column == kPair) return previous_bits & (kStateBits | kStartBit);
  const PathBits extended = (bits & extends_bit(column)) != 0 ? bit_of(column) : 0;
  const PathBits opened =
      (bits & opens_bit(column)) != 0 ? previous_bits & (kStateBits ^ bit_of(column)) : 0;
  return extended | opened;
}

}  // namespace normalign::detail::suboptimal
