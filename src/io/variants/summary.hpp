#pragma once

#include <span>
#include <vector>

#include "io/variants/placed.hpp"
#include "normalign/summary.hpp"

namespace normalign::detail {

/// summarize(), for some of a result's alignments and the query records that they are of.
Summary summarize_placed(std::vector<Placed> alignments, std::int64_t target_length,
                         std::span<const Sequence> queries, bool is_protein);

}  // namespace normalign::detail
