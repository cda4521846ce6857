#pragma once

#include <cstdint>
#include <optional>

#include "global/problem.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

struct FogsaaResult {
  Cigar cigar;
  bool approximate = false;
  std::int64_t nodes = 0;
};

/// The memory that the search takes for each cell it reaches.
double fogsaa_bytes_per_cell(const GlobalProblem& problem);

/// Branch and bound: always extends the partial alignment that could still score highest.
/// `min_similarity` is as in GlobalOptions.
FogsaaResult align_by_fogsaa(const GlobalProblem& problem, std::optional<Decimal> min_similarity,
                             Monitor& monitor);

}  // namespace normalign::detail
