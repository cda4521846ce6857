#pragma once

#include <optional>

#include "local/exact/scan.hpp"

// Where two copies of a given length and identity can lie, from the short words that they must
// share. docs/exact.md has the proof.
namespace normalign::detail {

/// A *copy* is an alignment with at least some number of columns, and some share of them matches.
struct WordFilter {
  static constexpr std::int32_t kWord = 256;

  Decimal identity;
  int word = 0;
  /// Shared words are counted in bands of twice this many diagonals, which overlap by half.
  unsigned stride_bits = 0;
  /// A word gains kWord, and each column of the query costs `decay`. Every copy has a part, of from
  /// half a `window` to a whole one, that gains `enough`.
  std::int32_t decay = 0;
  std::int32_t enough = 0;
  Position window = 0;
  /// From there, it takes no more than these columns and further diagonals to pass the cutoff.
  Position reach = 0;
  Position drift = 0;
};

/// Nothing if chance shares about as many words as a copy does, or if a copy need not be above the
/// threshold.
std::optional<WordFilter> word_filter_for(const LocalProblem& problem, Decimal identity,
                                          std::int64_t shortest);

/// What scan_matrix() gives, but only for the paths that hold a copy.
Hits filter_matrix(const LocalProblem& problem, const WordFilter& filter, Shard shard);

}  // namespace normalign::detail
