#pragma once

#include <vector>

#include "local/rounds/guides.hpp"
#include "local/solve/row.hpp"

namespace normalign::detail {

/// What the other places of a chain's query bases in the target say about it.
struct Rivalry {
  /// The chance that those bases belong elsewhere, over the chance that they belong here.
  double odds_against = 0;
  /// The chain pairs them with a paralog: another place is far better, or it is far more changed
  /// than the genomes are.
  bool is_paralog = false;
  /// Stretches of its rows, by their numbers, that pair unlike copies of a tandem array although a
  /// like one is near.
  std::vector<Link> unlike_copies;
};

/// Seeks a sample of each chain's query bases in the whole target, used up or not, and aligns the
/// best places. Links number the rows. Unless the plan wants qualities, only inserted or short
/// chains and much changed stretches are tried.
std::vector<Rivalry> find_rivals(const MapContext& map, const std::vector<SupportedChain>& chains,
                                 const std::vector<Row>& rows);

/// Of each path of a list, whose rivals are the other paths that hold most of its query residues,
/// and the best that chance gives.
std::vector<std::int64_t> qualities_in(const LocalProblem& problem, const std::vector<Path>& list);

/// The Phred scale, up to 60.
std::int64_t quality_for(double odds_against);

}  // namespace normalign::detail
