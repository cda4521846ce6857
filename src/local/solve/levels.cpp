#include "local/solve/levels.hpp"

#include <algorithm>
#include <cmath>

namespace normalign::detail {
namespace {

/// Pruning gains little if the only path clears the cutoff by less than this many best pairs.
constexpr double kPairsWorthPruning = 32;

/// The way from one peak to a later one, standing for the path between them.
struct Climb {
  double rise = 0;
  double residues = 0;

  /// With the level raised by `step`.
  [[nodiscard]] double rise_at(double step) const { return rise - step * residues; }
};

std::vector<Climb> strip_climbs(std::span<const Peak> peaks) {
  std::vector<Climb> climbs;
  Peak before{0, peaks.front().column - kStripRows};
  for (const Peak& peak : peaks) {
    const Position columns = std::abs(peak.column - before.column);
    climbs.push_back({peak.height - before.height, static_cast<double>(kStripRows + columns)});
    before = peak;
  }
  return climbs;
}

/// The best ratio of rise over cutoff to residues and offset: Dinkelbach's iteration in one
/// dimension. The result has the cutoff taken off and the offset added.
Climb best_climb(std::span<const Climb> strips, double cutoff, double length_offset) {
  for (Climb best{0, 1};;) {
    const double step = best.rise / best.residues;
    Climb found;
    Climb run;
    for (const Climb& strip : strips) {
      run = run.rise_at(step) > 0 ? Climb{run.rise + strip.rise, run.residues + strip.residues}
                                  : strip;
      if (run.rise_at(step) > found.rise_at(step)) found = run;
    }
    found = {found.rise - cutoff, found.residues + length_offset};
    if (!(found.rise / found.residues > step)) return best;
    best = found;
  }
}

/// Whether the climbs that clear a raised cutoff cover over a fifth of the strips.
bool leaves_much(std::span<const Climb> strips, double step, double raised_cutoff) {
  std::vector<double> ahead(strips.size());
  for (std::size_t k = 0; k < strips.size(); ++k)
    ahead[k] = strips[k].rise_at(step) + (k == 0 ? 0 : std::max(ahead[k - 1], 0.0));
  double behind = 0;
  std::size_t live = 0;
  for (std::size_t k = strips.size(); k-- > 0;) {
    if (ahead[k] + behind > raised_cutoff) ++live;
    behind = std::max(behind + strips[k].rise_at(step), 0.0);
  }
  return 5 * live > strips.size();
}

/// A small denominator keeps the lanes narrow.
Ratio just_below(double value, double tolerance) {
  const double denominator = std::exp2(std::max(std::ceil(-std::log2(tolerance)), 0.0));
  return {static_cast<std::int64_t>(std::ceil(value * denominator) - 1),
          static_cast<std::int64_t>(denominator)};
}

}  // namespace

Ratio start_under(Ratio guess) {
  const double tolerance = guess.to_double() / 1024;
  return just_below(guess.to_double() - tolerance, tolerance);
}

std::vector<Ratio> levels_to_try(const LocalProblem& problem, std::span<const Peak> peaks,
                                 Ratio floor) {
  const auto best_pair = static_cast<double>(problem.model.best_pair());
  const auto length_offset = static_cast<double>(problem.length_offset);
  const double cutoff = floor.to_double() * length_offset;
  const std::vector<Climb> strips = strip_climbs(peaks);
  const auto [excess, length] = best_climb(strips, cutoff, length_offset);
  const bool is_one_of_many =
      static_cast<double>(strips.size() * kStripRows) > 4 * (length + length_offset);
  if (excess < best_pair * (is_one_of_many ? 0.25 : kPairsWorthPruning)) return {};

  // The lowest level that prunes most of the region sets the most paths apart.
  const double tolerance = std::min(excess / 8, std::max(cutoff / 8, 16 * best_pair)) / length;
  double step = excess / length - tolerance;
  for (double too_low = step / 2; step - too_low > tolerance;) {
    const double middle = (too_low + step) / 2;
    (leaves_much(strips, middle, cutoff + middle * length_offset) ? too_low : step) = middle;
  }
  std::vector<Ratio> levels;
  for (double retreat = tolerance; retreat < step; retreat *= 6) {
    const Ratio level = just_below(floor.to_double() + step + tolerance - retreat, retreat);
    if (floor < level) levels.push_back(level);
  }
  return levels;
}

}  // namespace normalign::detail
