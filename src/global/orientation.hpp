#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "normalign/sequence.hpp"

namespace normalign::detail {

/// A warning, if two DNA sequences would align far better with the query reverse-complemented or
/// rotated. `matches` are those of their global alignment.
std::optional<std::string> orientation_warning(const Sequence& target, const Sequence& query,
                                               std::int64_t matches);

}  // namespace normalign::detail
