#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "io/variants/placed.hpp"

namespace normalign::detail {

/// This many matches tie a stretch of the query to its place in the target, however far away.
constexpr std::int64_t kFirmMatches = 1000;

/// Alignments that follow each other in both sequences. Others may lie between two of them, but
/// only such as weigh less, or an inversion.
struct CollinearRun {
  std::vector<std::size_t> members;  ///< Indices, in the target's order.
  std::int64_t weight = 0;           ///< The matches of those whose place is not in doubt.
};

/// What lies between two collinear alignments.
BaseRange target_between(const Placed& before, const Placed& after);
BaseRange query_between(const Placed& before, const Placed& after);

/// Indices of the alignments in the order of the query records, and along each.
std::vector<std::size_t> order_along_query(std::span<const Placed> alignments);

/// Groups one-to-one alignments that are sorted along the target. A scrap of an alignment in the
/// middle of a gap is in no run.
std::vector<CollinearRun> collinear_runs(std::span<const Placed> alignments);

}  // namespace normalign::detail
