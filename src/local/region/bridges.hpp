#pragma once

#include <optional>

#include "local/region/extension.hpp"

namespace normalign::detail {

/// How far apart the ends of two bridged extensions can be, on either axis.
Position bridge_reach(const LocalProblem& problem);

/// The cells between the end of one extension and the start of a later one, if an alignment might
/// gain by crossing them.
std::optional<Box> bridge(const LocalProblem& problem, const RoughScores& scores,
                          const Extension& earlier, const Extension& later);

}  // namespace normalign::detail
