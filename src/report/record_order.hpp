#pragma once

#include <cstddef>
#include <vector>

#include "report/traces.hpp"

namespace normalign::detail {

/// The one order of the records that the dot plot and the report both use.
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
/// `one_order` is for a self-comparison, whose two lists of records are the same: both axes then
/// get the order that keeps the alignments on one side of the diagonal.
RecordOrder order_records(const DotPlot& plot, bool one_order);

/// Chromosomes by their numbers, Arabic or Roman; then the other records, longest first.
std::vector<std::size_t> karyotype_order(const std::vector<PlotRecord>& records);

}  // namespace normalign::detail
