#pragma once

#include <optional>

#include "core/score_model.hpp"

namespace normalign::detail {

/// The same scores with A, C, G and T as codes 0 to 3 and N next, as the seeders need them.
/// Nothing unless this is DNA with all four bases.
std::optional<ScoreModel> with_bases_first(const ScoreModel& model);

}  // namespace normalign::detail
