#pragma once

#include <functional>
#include <vector>

#include "local/chain/chainer.hpp"
#include "local/solve/masks.hpp"

// Which chains neither chance nor a dispersed repeat explains.
namespace normalign::detail {

/// The residues that some boxes hold, on each axis that the problem's mask uses up; on both if it
/// uses up none.
class Footprint {
 public:
  explicit Footprint(const LocalProblem& problem);
  Footprint(const Footprint&) = delete;
  Footprint& operator=(const Footprint&) = delete;

  /// Adds each of the chain's links, and each gap that is at most `longest_gap` on both axes.
  void add(const Chain& chain, Position longest_gap);
  void add(const Box& box) { masks_.add(box); }
  /// Whether it holds most of the box's rows or most of its columns; and most of each.
  [[nodiscard]] bool holds_a_side(const Box& box) const;
  [[nodiscard]] bool holds_both_sides(const Box& box) const;
  [[nodiscard]] bool holds_columns(const Box& box) const;
  /// Whether it holds a long piece of each side.
  [[nodiscard]] bool lies_across(const Box& box) const;
  [[nodiscard]] const Masks& masks() const { return masks_; }

 private:
  LocalProblem problem_;
  Masks masks_;
};

/// Whether so many bases are nearly all of one of the two records that hold the box.
bool is_most_of_a_record(const LocalProblem& problem, Position bases, const Box& box);
/// Whether a chain is too long for a common transposon, or is nearly all of a record.
bool is_long_or_whole(const LocalProblem& problem, const Chain& chain);

/// The chains with at least `least` that `is_wanted` accepts, best first. Links compete: each
/// counts only for what the masks and better chains leave of it. `taken` receives those that are
/// chosen.
std::vector<Chain> choose_chains(const LocalProblem& problem, std::vector<Link> links,
                                 const StepCosts& costs, Evidence least, const Masks& masks,
                                 Footprint& taken,
                                 const std::function<bool(const Chain&)>& is_wanted);

/// A chain of alignments that is to be reported.
struct SupportedChain : Chain {
  bool is_inserted = false;  ///< It interrupts a better chain in the query, and is no inversion.
};

/// The parts of a link's alignment between its long gaps, in which a moved block may lie.
using BlocksOf = std::function<std::vector<Box>(const Link&)>;

/// Chains alignments, and drops the chains that chance or a transposon explains. The best is first.
std::vector<SupportedChain> supported_chains(const LocalProblem& problem, std::vector<Link> links,
                                             const StepCosts& costs, Evidence least,
                                             const BlocksOf& blocks_of);

}  // namespace normalign::detail
