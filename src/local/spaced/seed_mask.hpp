#pragma once

#include "local/spaced/stretches.hpp"

// Where seeds may lie under --seed-mask.
namespace normalign::detail {

/// Whether nearly every letter is in lower case, which then cannot be marking repeats.
bool is_all_lower_case(const Sequences& records);

/// The axis's records, less the lower-case letters if the mask takes those for repeats.
Stretches unmarked_stretches(const Axis& axis, const Sequences& records, SeedMask mask);

/// The stretches, less their low-complexity DNA.
Stretches complex_stretches(const Axis& axis, const Stretches& stretches);

}  // namespace normalign::detail
