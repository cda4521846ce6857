#pragma once

#include <vector>

#include "local/scan.hpp"

namespace normalign::detail {

/// Spans that hold the whole of every entry of the greedy list. docs/exact.md has the argument.
std::vector<Span> grow_flags(const Problem& problem, const Flags& flags);

}  // namespace normalign::detail
