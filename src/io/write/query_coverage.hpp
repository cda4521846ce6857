#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "normalign/alignment.hpp"

namespace normalign::detail {

/// SAM's three kinds of record. PAF's `tp` calls the first two primary.
enum class Role { kPrimary, kSupplementary, kSecondary };

/// The parts of each query that its primary and supplementary alignments cover.
class QueryCoverage {
 public:
  explicit QueryCoverage(std::size_t queries) : end_by_start_(queries) {}

  /// A query's first alignment is primary. A later one is secondary if more than half of its query
  /// residues are covered already.
  Role add(const Alignment& alignment);
  [[nodiscard]] bool is_aligned(std::size_t query) const { return !end_by_start_[query].empty(); }

 private:
  std::vector<std::map<std::int64_t, std::int64_t>> end_by_start_;
};

/// For each alignment that is not secondary, the best score of a secondary one that shares half of
/// the query residues of either; 0 if there is none.
std::vector<Decimal> rival_scores(std::span<const Alignment> alignments, std::size_t queries);

}  // namespace normalign::detail
