#pragma once

#include <cstdint>
#include <span>

#include "io/variants/variant.hpp"

namespace normalign::detail {

/// Reports the variants of one genome, whose alignments are one-to-one and sorted along the target.
/// With `structural`, those between the alignments too, and large ones get their own kinds.
/// Returns the number of indels that were left out because they hold or touch an unknown base.
std::int64_t call_variants(std::span<const Placed> alignments, bool structural,
                           const VariantReceiver& receiver);

}  // namespace normalign::detail
