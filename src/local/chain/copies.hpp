#pragma once

#include <span>
#include <vector>

#include "core/stretches.hpp"
#include "local/chain/chainer.hpp"
#include "local/chance/odds.hpp"

// Anchors that compete for the same bases, as the copies of a repeat do.
namespace normalign::detail {

/// An anchor that pairs two of many copies says little about where a chain goes, however strong it
/// is, so its link has less evidence. Only bases that the mask uses up are competed for.
std::vector<Link> discounted_links(const LocalProblem& problem, std::span<const Anchor> anchors);

/// The same within a gap, where nearly exact anchors keep their evidence: the chain must choose
/// between the copies of an array by it.
void discount_in_gap(const Odds& odds, std::vector<Anchor>& anchors);

/// Whether lower case marks the box's residues as repeats on both sides.
bool is_marked_repeat(const LocalProblem& problem, const Box& box);

/// Whether a match between distant genomes pairs two transposons that are younger than their split:
/// its pairs have clearly more than `excess` times the usual evidence.
bool is_young_repeat(const LocalProblem& problem, const Odds& odds, double excess, const Box& box,
                     Evidence evidence);

/// The query's tandem arrays: the columns that anchors on near diagonals share.
Stretches contested_columns(std::vector<Anchor> anchors);
/// Those, and the `repeats` in which words were too frequent to give anchors.
Stretches with_repeats(const Stretches& contested, const Stretches& repeats);

/// Makes anchors of their own of the long parts that lie outside the arrays. A flank then counts in
/// full, however far its anchor runs on through the wrong copies.
void cut_at_arrays(std::vector<Anchor>& anchors, const Stretches& contested);

/// Takes from a chain what lies in an array where it shifts, since it may pair the wrong copies.
void reopen_arrays(AnchorChain& chain, const Stretches& contested);

/// Cuts the anchors in tandem arrays into long exact matches and what lies between them. Evidence
/// is then spread evenly along each, as the chainer takes it to be where two overlap.
void split_contested(const LocalProblem& problem, const Odds& odds, std::vector<Anchor>& anchors);

/// Appends an anchor if it can follow the chain's last.
void append_in_order(AnchorChain& chain, const Anchor& anchor);

}  // namespace normalign::detail
