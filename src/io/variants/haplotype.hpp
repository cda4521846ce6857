#pragma once

#include <cstdint>
#include <span>

#include "io/variants/variant.hpp"

namespace normalign::detail {

/// Reports the substitutions and indels inside the alignments, left-aligned and in order. No two
/// overlap, but an indel's padding base may be that of a substitution, which then comes first.
/// The alignments are sorted along the target, and do not overlap there.
/// Returns the number of indels that were left out because they hold or touch an unknown base.
std::int64_t call_within(std::span<const Placed> alignments, const VariantReceiver& receiver);

}  // namespace normalign::detail
