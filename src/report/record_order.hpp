#pragma once

#include <cstddef>
#include <vector>

#include "report/dot_plot.hpp"

namespace normalign::detail {

/// The one order of the records that `plot` and the report both use.
/// It lists the records that have an alignment, by index.
struct RecordOrder {
  /// Longest first.
  std::vector<std::size_t> targets;
  /// Each where its longest alignment lies along the targets, which puts the contigs of a draft
  /// assembly on the diagonal.
  std::vector<std::size_t> queries;
  /// For each query: whether more of it aligns to that target on the minus strand.
  std::vector<bool> runs_backwards;
};

/// Ties go by the order of the alignments, since PAF does not keep that of the records.
RecordOrder order_records(const DotPlot& plot);

}  // namespace normalign::detail
