#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/svg.hpp"

namespace normalign::detail {

/// Each ramp darkens steadily, so that it also reads in grey. The strands are cool against warm.
enum class Ramp { kPlus, kMinus, kProbability };

constexpr int kColorLevels = 32;

/// "#rrggbb" for a level from 0 (light) to kColorLevels - 1 (dark).
std::string ramp_color(Ramp ramp, int level);

/// Maps values to levels, between round numbers that enclose them.
class ColorScale {
 public:
  ColorScale(double least, double most) : ColorScale(least, most, least) {}
  /// The values from `outlier` up to `least` share the lightest level.
  ColorScale(double least, double most, double outlier);

  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] int level(double value) const;
  /// Draws the ramps side by side in `box`, with the values and the title to their right.
  void draw_key(Svg& svg, const PixelBox& box, const std::vector<Ramp>& ramps,
                std::string_view title) const;

 private:
  double step_;
  double low_;
  double high_;
  double outlier_;
};

/// The room that ColorScale::draw_key() needs to the right of its box.
constexpr double kKeyLabelWidth = 72;

}  // namespace normalign::detail
