#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/stretch_set.hpp"
#include "normalign/alignment.hpp"

namespace normalign::detail {

/// SAM's three kinds of record. PAF's `tp` calls the first two primary.
enum class Role { kPrimary, kSupplementary, kSecondary };

/// The parts of each query that its primary and supplementary alignments cover.
class QueryCoverage {
 public:
  explicit QueryCoverage(std::size_t queries) : covered_(queries) {}

  /// A query's first alignment is primary. A later one is secondary if more than half of its query
  /// residues are covered already.
  Role add(const Alignment& alignment);
  [[nodiscard]] bool is_aligned(std::size_t query) const { return !covered_[query].empty(); }

 private:
  std::vector<StretchSet> covered_;
};

/// For each alignment that is not secondary, the best score of a secondary one that shares half of
/// the query residues of either; 0 if there is none.
std::vector<Decimal> rival_scores(std::span<const Alignment> alignments, std::size_t queries);

}  // namespace normalign::detail
