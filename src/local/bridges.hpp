#pragma once

#include <optional>

#include "local/ridge.hpp"

namespace normalign::detail {

/// How far apart the ends of two bridged ridges can be, on either axis.
Position bridge_reach(const Problem& problem);

/// The cells between the end of one ridge and the start of a later one, if an alignment might gain
/// by crossing them.
std::optional<Box> bridge(const Problem& problem, const RoughScores& scores, const Ridge& earlier,
                          const Ridge& later);

}  // namespace normalign::detail
