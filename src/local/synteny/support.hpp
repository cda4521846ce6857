#pragma once

#include <vector>

#include "local/synteny/chains.hpp"
#include "local/synteny/coverage.hpp"

namespace normalign::detail {

/// Residues of both axes.
struct Footprint {
  explicit Footprint(const LocalProblem& problem) : rows(problem.target), columns(problem.query) {}

  void add(const Box& box) {
    rows.add({box.top, box.bottom});
    columns.add({box.left, box.right});
  }
  /// Adds each of the chain's links, and each gap that is at most `longest_gap` on both axes.
  void add(const Chain& chain, Position longest_gap);

  Coverage rows;
  Coverage columns;
};

/// What links are.
enum class LinkKind {
  kSeeds,       ///< They may overlap, and compete: one that better chains mostly cover is dropped.
  kAlignments,  ///< Their masks have settled that already.
};

/// The chains that neither chance nor a dispersed repeat explains, best first; and then those that
/// the `reserves` form in what is left, where they run densely for long.
std::vector<Chain> supported_chains(const LocalProblem& problem, const Odds& odds,
                                    std::vector<Link> links, LinkKind kind,
                                    std::vector<Link> reserves = {});

}  // namespace normalign::detail
