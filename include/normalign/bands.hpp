#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "normalign/local.hpp"

namespace normalign {

/// A maximal exact match. Coordinates are as in Alignment.
struct Match {
  std::size_t target = 0;
  std::size_t query = 0;
  Strand strand = Strand::kPlus;
  std::int64_t target_start = 0;
  std::int64_t query_start = 0;
  std::int64_t length = 0;

  friend auto operator<=>(const Match&, const Match&) = default;
};

/// The cells of a rectangle that lie on a range of diagonals. Coordinates are as in Alignment.
/// A cell's diagonal is its query position minus its target position; on the minus strand that
/// query position counts from the start of the whole record's reverse complement.
struct Band {
  std::size_t target = 0;
  std::size_t query = 0;
  Strand strand = Strand::kPlus;
  std::int64_t target_start = 0;
  std::int64_t target_end = 0;
  std::int64_t query_start = 0;
  std::int64_t query_end = 0;
  std::int64_t first_diagonal = 0;
  std::int64_t last_diagonal = 0;  ///< Inclusive.
  std::int64_t weight = 0;         ///< The total length of its matches.

  friend auto operator<=>(const Band&, const Band&) = default;
};

/// The maximal exact matches of at least options.min_match bases, sorted.
std::vector<Match> find_matches(const Sequences& targets, const Sequences& queries,
                                const LocalOptions& options = {}, const Execution& execution = {});

/// The bands that local() starts from with the same options, sorted.
std::vector<Band> find_bands(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options = {}, const Execution& execution = {});

}  // namespace normalign
