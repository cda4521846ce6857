#pragma once

#include <cstdint>
#include <vector>

#include "global/problem.hpp"

namespace normalign::detail {

struct Waypoint {
  std::int64_t row = 0;
  std::int64_t column = 0;
};

/// A longest chain, ascending in both sequences, of words that the two share just once. A good
/// alignment probably passes through them; they steer a first guess and never decide the result.
std::vector<Waypoint> find_waypoints(const GlobalProblem& problem);

}  // namespace normalign::detail
