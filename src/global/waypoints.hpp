#pragma once

#include <cstdint>
#include <vector>

#include "global/problem.hpp"

namespace normalign::detail {

/// A longest run of the points, in their order, whose columns ascend.
std::vector<Point> longest_chain(const std::vector<Point>& points);

/// A longest chain, ascending in both sequences, of words that the two share just once. A good
/// alignment probably passes through them; they steer a first guess and never decide the result.
std::vector<Point> find_waypoints(const GlobalProblem& problem);

}  // namespace normalign::detail
