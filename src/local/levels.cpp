#include "local/levels.hpp"

#include <algorithm>
#include <cmath>

namespace normalign::detail {
namespace {

/// Pruning gains little if the best path clears the bar by less than this many best pairs.
constexpr double kPairsWorthPruning = 32;
constexpr double kStripResidues = 2 * kStripRows;

/// Consecutive strips, standing for the path that climbs through them.
struct Climb {
  double excess = 0;  ///< Over the bar.
  double length = 1;  ///< With the length offset.

  [[nodiscard]] double step() const { return excess / length; }
};

/// The climb with the best normalized score: Dinkelbach's iteration in one dimension.
Climb best_climb(std::span<const double> heights, double bar, double length_offset) {
  for (Climb best;;) {
    Climb found = best;
    double found_gain = 0;
    double foot_height = 0;
    double residues = 0;
    for (const double height : heights) {
      residues += kStripResidues;
      const Climb climb{height - foot_height - bar, residues + length_offset};
      if (const double gain = climb.excess - best.step() * climb.length; gain > found_gain) {
        found = climb;
        found_gain = gain;
      }
      if (height - foot_height <= best.step() * residues) {
        foot_height = height;
        residues = 0;
      }
    }
    if (found.step() <= best.step()) return best;
    best = found;
  }
}

}  // namespace

std::optional<Ratio> next_level(const Problem& problem, std::span<const double> heights,
                                Ratio floor) {
  const auto best_pair = static_cast<double>(problem.model.best_pair());
  const auto length_offset = static_cast<double>(problem.length_offset);
  const double bar = floor.to_double() * length_offset;
  auto [excess, length] = best_climb(heights, bar, length_offset);
  // Where many paths lie in a row, half a step leaves about half of them above the level.
  const bool is_one_of_many =
      static_cast<double>(heights.size()) * kStripResidues > 8 * (length + length_offset);
  if (is_one_of_many) excess /= 2;
  if (excess < best_pair * (is_one_of_many ? 0.125 : kPairsWorthPruning)) return std::nullopt;

  // A small denominator keeps the lanes narrow; this one gives up little of the step.
  const double tolerated = std::min(excess / 8, std::max(bar / 8, 16 * best_pair));
  const double denominator = std::exp2(std::max(std::ceil(std::log2(length / tolerated)), 0.0));
  const double numerator =
      std::ceil((floor.to_double() + (excess - tolerated) / length) * denominator) - 1;
  const Ratio level{static_cast<std::int64_t>(numerator), static_cast<std::int64_t>(denominator)};
  return floor < level ? std::optional(level) : std::nullopt;
}

}  // namespace normalign::detail
