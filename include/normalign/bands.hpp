#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "normalign/local.hpp"

namespace normalign {

/// A maximal exact match. Coordinates are as in Alignment.
struct Match {
  std::size_t target = 0;         ///< Index into the target sequences.
  std::size_t query = 0;          ///< Index into the query sequences.
  Strand strand = Strand::kPlus;  ///< Of the query.
  std::int64_t target_start = 0;  ///< The first target residue.
  std::int64_t query_start = 0;   ///< The first query residue, on the forward strand.
  std::int64_t length = 0;        ///< In bases of each sequence.

  friend auto operator<=>(const Match&, const Match&) = default;
};

/// The maximal exact matches of at least options.min_match bases, sorted.
std::vector<Match> find_matches(const Sequences& targets, const Sequences& queries,
                                const LocalOptions& options = {}, const Execution& execution = {});

/// The bands that local() starts from with the same options, sorted.
std::vector<Band> find_bands(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options = {}, const Execution& execution = {});

/// The same with a kept suffix array. They are templates so that a braced list means Sequences.
template <std::same_as<Index> Target>
std::vector<Match> find_matches(const Target& index, const Sequences& queries,
                                const LocalOptions& options = {}, const Execution& execution = {});
template <std::same_as<Index> Target>
std::vector<Band> find_bands(const Target& index, const Sequences& queries,
                             const LocalOptions& options = {}, const Execution& execution = {});

}  // namespace normalign
