#pragma once

#include <memory>
#include <vector>

#include "local/chain/support.hpp"
#include "local/chance/odds.hpp"
#include "local/index/map_target.hpp"
#include "local/rounds/search_log.hpp"

namespace normalign::detail {

/// What the rounds of a map share.
struct MapContext {
  const LocalProblem& problem;
  const Plan& plan;
  const Odds& odds;
  std::shared_ptr<const MapTarget> target;  ///< Null unless a map's sparse index is at hand.
  SearchLog& log;
  bool is_distant = false;  ///< By the rows of the rounds so far.
  /// What the dense round has found for short records, and the last round may find too little of.
  std::vector<Anchor> postponed;

  /// What a chain must have.
  [[nodiscard]] Evidence least_chain() const {
    return odds.of_best_chance() + tuning::kBeyondChance;
  }
};

struct Guides {
  std::vector<AnchorChain> chains;
  bool met_frequent_words = false;
  std::int64_t open_columns = 0;  ///< How many were searched.
};

/// A one-to-one set of chains of anchors in what the masks leave, with their ends seeded. `spanned`
/// has the chains of the earlier rounds.
Guides find_guides(MapContext& map, const Round& round, const Masks& masks,
                   const Footprint& spanned);

/// A guide across each gap between the alignments of some chains, and beyond each of their ends.
Guides guides_between(const MapContext& map, const std::vector<SupportedChain>& chains);

}  // namespace normalign::detail
