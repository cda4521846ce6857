#pragma once

#include "core/stretches.hpp"

// Where seeds may lie under --seed-mask.
namespace normalign::detail {

/// The stretches, less the lower-case letters if the mask takes those for repeats.
Stretches unmarked_stretches(const Axis& axis, const Stretches& stretches, SeedMask mask);

bool is_lower_case_at(const Axis& axis, Position position);

/// Appends the upper-case parts of a stretch of one segment.
void add_upper_case(const Axis& axis, Stretch stretch, Stretches& parts);

/// The stretches, less their low-complexity DNA.
Stretches complex_stretches(const Axis& axis, const Stretches& stretches);

}  // namespace normalign::detail
