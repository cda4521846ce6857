#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "normalign/scoring.hpp"

namespace normalign::detail {

/// BLOSUM45/50/62/80/90, PAM30/70/250 or HOXD70, named in any case.
std::optional<SubstitutionMatrix> builtin_matrix(std::string_view name);

/// A DNA matrix from its rows for A, C, G and T, and perhaps the score of N with anything. Its name
/// lists those numbers, as --matrix takes them.
SubstitutionMatrix base_matrix(const std::array<Decimal, 16>& pairs,
                               std::optional<Decimal> unknown);

}  // namespace normalign::detail
