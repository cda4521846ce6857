#pragma once

#include <optional>
#include <string>

#include "normalign/alignment.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// A warning, if two DNA sequences would align far better with the query reverse-complemented or
/// rotated. `cigar` is their global alignment.
std::optional<std::string> orientation_warning(const Sequence& target, const Sequence& query,
                                               const Cigar& cigar);

}  // namespace normalign::detail
