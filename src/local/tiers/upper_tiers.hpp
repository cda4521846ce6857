#pragma once

#include "local/candidates.hpp"

namespace normalign::detail {

/// Adds the best alignments to the list by the cheap means that suffice for a high threshold, tier
/// by tier, wherever that saves the last tier work. docs/algorithms.md has the outline.
void run_upper_tiers(PartialList& list, TargetIndex& index);

}  // namespace normalign::detail
