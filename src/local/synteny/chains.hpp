#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "local/spaced/odds.hpp"

namespace normalign::detail {

/// What a chain is made of: a gapless seed, or a whole alignment.
struct Link {
  Box box;
  Evidence evidence = 0;
  std::size_t id = 0;  ///< The caller's.

  [[nodiscard]] Position length() const {
    return std::min(box.bottom - box.top, box.right - box.left);
  }
};

/// Links of one pair of records and one strand, in order on both axes.
struct Chain {
  std::vector<Link> links;
  Evidence evidence = 0;  ///< The links', less what the steps between them cost.

  [[nodiscard]] Box bounds() const {
    return {links.front().box.top, links.back().box.bottom, links.front().box.left,
            links.back().box.right};
  }
};

/// From the end of one box to the start of the next; empty if they overlap on an axis.
inline Box between(const Box& earlier, const Box& later) {
  return {earlier.bottom, later.top, earlier.right, later.left};
}

/// What a link must have to be more than chance, this far from a neighbour: the logarithm of the
/// number of places as near. `gap` is from between().
Evidence step_cost(const Box& gap);

/// Divides the links into chains, the one with most evidence first. Neighbours may overlap if
/// `may_overlap`. The order of `links` does not matter.
std::vector<Chain> chain_links(const LocalProblem& problem, std::vector<Link> links,
                               bool may_overlap);

/// The best chain of links within a gap, which may be empty. It pays for the step from each corner
/// that is a neighbour's end.
std::vector<Link> chain_across(const Box& gap, std::vector<Link> links, bool from_start,
                               bool to_end);

}  // namespace normalign::detail
