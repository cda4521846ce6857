#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "normalign/local.hpp"

namespace normalign::reference {

/// Says which range of diagonals (an area) a cell lies in, or -1 for none. No alignment leaves its
/// area. The query position is on the strand given.
using AreaOf = std::function<int(std::size_t target, std::size_t query, Strand strand,
                                 std::int64_t row, std::int64_t column)>;

/// The greedy list by Arslan, Egecioglu and Pevzner's method: Dinkelbach iterations over the full
/// matrix, begun afresh after each mask. Plain scalar code; the alignments have no CIGAR.
/// The options must give the length offset and the threshold.
std::vector<Alignment> greedy_list(const Sequences& targets, const Sequences& queries,
                                   const LocalOptions& options, bool is_self = false,
                                   const AreaOf& area_of = {});

/// Each entry of the same list, given the entries of `found` before it; and one more if `found`
/// stops too soon. Under Mask::kPairs, what comes later depends on how each CIGAR broke its ties.
std::vector<Alignment> entries_after(const std::vector<Alignment>& found, const Sequences& targets,
                                     const Sequences& queries, const LocalOptions& options,
                                     bool is_self = false);

}  // namespace normalign::reference
