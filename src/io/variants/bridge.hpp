#pragma once

#include "io/variants/placed.hpp"

namespace normalign::detail {

/// An alignment of two stretches of the flank's sequences. It has one gap, if the shorter stretch
/// matches the ends of the longer; else it deletes the one and inserts the other.
Alignment bridge_across(const Placed& flank, BaseRange in_target, BaseRange in_query);

}  // namespace normalign::detail
