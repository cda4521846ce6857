#pragma once

#include <array>
#include <cstdint>

#include "local/chance/tandem_scanner.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// What some alignments hold.
struct ChangeCounts {
  void add(const LocalProblem& problem, const Path& path);
  [[nodiscard]] double pair_count() const;

  std::array<double, 16> pairs{};  ///< A row for each base of the target.
  double gaps = 0;
  double gap_bases = 0;
};

/// Log-odds scores, scaled so that a match scores about 1.
struct FittedScores {
  std::array<Decimal, 16> pairs;
  Decimal gap_open;
  Decimal gap_extend;
  double per_nat = 1;
  std::int64_t length_offset = 0;  ///< An L that suits them.
};

/// Scores for homology like that counted, between genomes of these compositions. Few counts, or
/// none, give those of distant genomes.
FittedScores fit_scores(const ChangeCounts& counts, const BaseShares& target,
                        const BaseShares& query);

}  // namespace normalign::detail
