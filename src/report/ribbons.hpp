#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "report/axis.hpp"
#include "report/synteny_blocks.hpp"
#include "report/traces.hpp"

namespace normalign::detail {

/// A stretch of a block without a gap wide enough to see.
struct Ribbon {
  std::size_t upper = 0;  ///< Among the bars of the target.
  std::size_t lower = 0;  ///< Among those of the query.
  PlotPoint first;
  PlotPoint last;
  BlockKind kind = BlockKind::kSyntenic;
};

/// What hangs from a row of bars.
struct RibbonRow {
  std::vector<AxisRecord> bars;  ///< Of the query, in the order and direction that cross least.
  std::vector<Ribbon> ribbons;
  std::size_t thin_blocks = 0;    ///< Rearranged and drawn, but no longer than `unseen_gap`.
  std::size_t short_blocks = 0;   ///< Left out, as under `shortest_rearrangement`.
  std::size_t astray_blocks = 0;  ///< Left out, as lying far from the rest of a cropped query.
};

struct RibbonLimits {
  std::int64_t unseen_gap = 0;
  std::int64_t shortest_rearrangement = 0;
  bool crop = false;  ///< Shows only the stretches of the query that the ribbons reach.
};

RibbonRow ribbons_from(const PlotAxis& upper, const DotPlot& plot, const SyntenyMap& map,
                       const RibbonLimits& limits);

}  // namespace normalign::detail
