#pragma once

#include <optional>
#include <string_view>

#include "normalign/scoring.hpp"

namespace normalign::detail {

/// BLOSUM45/50/62/80/90 or PAM30/70/250, named in any case.
std::optional<SubstitutionMatrix> builtin_matrix(std::string_view name);

}  // namespace normalign::detail
