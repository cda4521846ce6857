#pragma once

#include <vector>

#include "local/seeded/seeds.hpp"
#include "local/synteny/chains.hpp"

// Paths that follow chains of seeds, so that no pair of repeat copies is aligned only to be masked.
namespace normalign::detail {

/// The cells between two neighbours of a chain, or beyond one of its ends.
struct Gap {
  Box box;
  bool has_earlier = true;
  bool has_later = true;
};

inline std::int64_t cells_in(const Box& box) {
  return (box.bottom - box.top) * (box.right - box.left);
}

/// Before, between and after the chain's links; some may be empty.
std::vector<Gap> gaps_of(const LocalProblem& problem, const Chain& chain);

std::vector<Link> links_of(const std::vector<Seed>& seeds);

/// The cells through which an alignment is likely to cross a large gap: a band along its best chain
/// of short seeds.
std::vector<Span> band_across(const LocalProblem& problem, const Odds& odds, const Gap& gap);

/// The greedy list, restricted to parts of the best paths along the chains and along the short
/// seeds in their gaps.
std::vector<Path> list_along_chains(const LocalProblem& problem, const Odds& odds,
                                    const std::vector<Chain>& chains);

}  // namespace normalign::detail
