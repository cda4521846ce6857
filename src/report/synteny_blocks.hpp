#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "report/traces.hpp"

namespace normalign::detail {

/// In the order in which they are drawn.
enum class BlockKind { kSyntenic, kDuplication, kTranslocation, kInversion };

/// Alignments that follow each other closely in both genomes.
struct SyntenyBlock {
  std::vector<const Trace*> traces;  ///< Of one pair of records and one strand, along the target.
  std::int64_t aligned = 0;          ///< Target residues.
  BlockKind kind = BlockKind::kTranslocation;
};

struct SyntenyMap {
  std::vector<SyntenyBlock> blocks;
  /// For each query: whether it runs against the target that it shares most with. An inversion is
  /// what runs the other way.
  std::vector<bool> runs_backwards;
};

/// The map points into `plot`.
SyntenyMap synteny_map(const DotPlot& plot);

}  // namespace normalign::detail
