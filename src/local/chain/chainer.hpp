#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "local/anchor/anchor.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

/// What the chainer sees of an anchor, or of a whole alignment.
struct Link {
  Box box;
  Evidence evidence = 0;
  std::size_t id = 0;  ///< The caller's.
};

/// Each has its place in the list as its id.
std::vector<Link> links_of(std::span<const Anchor> anchors);

/// Links of one pair of records and one strand, in order on both axes.
struct Chain {
  std::vector<Link> links;
  Evidence evidence = 0;  ///< The links', less what the steps between them cost.

  [[nodiscard]] Box bounds() const { return spanning(links.front().box, links.back().box); }
  [[nodiscard]] AnchorChain anchors(std::span<const Anchor> by_id) const;
};

/// What the step from one link to the next costs.
struct StepCosts {
  /// The logarithm of the number of places as near, and `base`: what a link needs to be more than
  /// chance. So a long gap costs little more than a short one.
  static StepCosts concave(Evidence base, bool may_overlap, Position reach = tuning::kLongestStep) {
    return {reach, may_overlap, true, base};
  }
  /// What an alignment would pay, in sixteenths of a unit.
  static StepCosts affine(Position reach, std::int64_t gap_open, std::int64_t gap_extend,
                          std::int64_t unanchored_pair) {
    return {reach, true, false, 0, gap_open, gap_extend, unanchored_pair};
  }

  /// For a box from between(). Nothing if the step is too long.
  [[nodiscard]] std::optional<Evidence> of(const Box& gap) const;

  Position reach = 0;
  bool may_overlap = false;  ///< A link then loses the evidence of the pairs that it shares.
  bool is_concave = false;
  Evidence base = 0;
  std::int64_t gap_open = 0;
  std::int64_t gap_extend = 0;
  std::int64_t unanchored_pair = 0;
};

/// Divides links of one pair of records into chains, and gives those with at least `least`, the
/// best first. The order of the links does not matter.
std::vector<Chain> chain_group(std::vector<Link> links, const StepCosts& costs, Evidence least);

/// The same for links of any records.
std::vector<Chain> chain_links(const LocalProblem& problem, std::vector<Link> links,
                               const StepCosts& costs, Evidence least);

/// The cells between two neighbours of a chain, or beyond one of its ends.
struct Gap {
  Box box;
  bool has_earlier = true;
  bool has_later = true;
};

/// The best chain of links within a gap, which may be empty. It pays for the step from each corner
/// that is a neighbour's end.
Chain chain_across(const Gap& gap, std::vector<Link> links, Evidence step_base);

/// Calls visit(box) for each run of links whose gaps are at most `longest_gap`.
template <class Visit>
void for_each_piece(const Chain& chain, Position longest_gap, const Visit& visit) {
  Box piece = chain.links.front().box;
  for (const Link& link : std::span(chain.links).subspan(1)) {
    if (std::max(link.box.top - piece.bottom, link.box.left - piece.right) > longest_gap) {
      visit(piece);
      piece = link.box;
    }
    piece = spanning(piece, link.box);
  }
  visit(piece);
}

}  // namespace normalign::detail
