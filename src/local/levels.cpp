#include "local/levels.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace normalign::detail {
namespace {

/// Pruning gains little if the only path clears the bar by less than this many best pairs.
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

/// Whether, this step above the floor, the climbs that clear the bar cover over a fifth of the
/// strips.
bool leaves_much(std::span<const double> heights, double raised_bar, double step) {
  std::vector<double> ahead(heights.size());
  const auto rise = [&](std::size_t k) {
    return heights[k] - (k == 0 ? 0 : heights[k - 1]) - step * kStripResidues;
  };
  for (std::size_t k = 0; k < heights.size(); ++k)
    ahead[k] = rise(k) + (k == 0 ? 0 : std::max(ahead[k - 1], 0.0));
  double behind = 0;
  std::size_t live = 0;
  for (std::size_t k = heights.size(); k-- > 0;) {
    if (ahead[k] + behind > raised_bar) ++live;
    behind = std::max(behind + rise(k), 0.0);
  }
  return 5 * live > heights.size();
}

}  // namespace

std::optional<Ratio> next_level(const Problem& problem, std::span<const double> heights,
                                Ratio floor) {
  const auto best_pair = static_cast<double>(problem.model.best_pair());
  const auto length_offset = static_cast<double>(problem.length_offset);
  const double bar = floor.to_double() * length_offset;
  const auto [excess, length] = best_climb(heights, bar, length_offset);
  const bool is_one_of_many =
      static_cast<double>(heights.size()) * kStripResidues > 8 * (length + length_offset);
  if (excess < best_pair * (is_one_of_many ? 0.25 : kPairsWorthPruning)) return std::nullopt;

  // A small denominator keeps the lanes narrow; this one gives up little of the step.
  const double tolerated = std::min(excess / 8, std::max(bar / 8, 16 * best_pair)) / length;
  // The lowest level that prunes most of the region sets the most paths apart.
  double step = excess / length - tolerated;
  for (double too_low = 0; step - too_low > tolerated;) {
    const double middle = (too_low + step) / 2;
    (leaves_much(heights, bar + middle * length_offset, middle) ? too_low : step) = middle;
  }
  const double denominator = std::exp2(std::max(std::ceil(-std::log2(tolerated)), 0.0));
  const double numerator = std::ceil((floor.to_double() + step) * denominator) - 1;
  const Ratio level{static_cast<std::int64_t>(numerator), static_cast<std::int64_t>(denominator)};
  return floor < level ? std::optional(level) : std::nullopt;
}

}  // namespace normalign::detail
