#include "report/color.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "report/axis.hpp"

namespace normalign::detail {
namespace {

using Rgb = std::array<double, 3>;
using Stops = std::array<Rgb, 4>;

constexpr Stops kPlusStops{{{104, 200, 178}, {38, 150, 196}, {32, 84, 176}, {16, 22, 84}}};
constexpr Stops kMinusStops{{{244, 178, 72}, {234, 112, 44}, {196, 40, 46}, {100, 8, 44}}};
constexpr Stops kProbabilityStops{{{226, 242, 226}, {80, 184, 190}, {34, 98, 180}, {16, 22, 84}}};

const Stops& stops_of(Ramp ramp) {
  if (ramp == Ramp::kPlus) return kPlusStops;
  return ramp == Ramp::kMinus ? kMinusStops : kProbabilityStops;
}

double key_step(double least, double most) {
  constexpr double kMostSteps = 6;
  return round_step(std::max({most - least, std::abs(most) / 100, 1e-4}) / kMostSteps);
}

// Keeps a value that is a multiple of the step from being rounded a whole step outwards.
constexpr double kRoundingSlack = 1e-9;

}  // namespace

std::string ramp_color(Ramp ramp, int level) {
  const Stops& stops = stops_of(ramp);
  const double place = level * static_cast<double>(stops.size() - 1) / (kColorLevels - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto channel = [&](std::size_t index) {
    return std::lround(std::lerp(stops[below][index], stops[below + 1][index],
                                 place - static_cast<double>(below)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

ColorScale::ColorScale(double least, double most, double outlier)
    : step_(key_step(least, most)),
      low_(std::floor(least / step_ + kRoundingSlack) * step_),
      high_(std::ceil(most / step_ - kRoundingSlack) * step_),
      outlier_(outlier) {
  if (high_ - low_ < step_ / 2) low_ = high_ - step_;
}

int ColorScale::level(double value) const {
  const double place = (value - low_) / (high_ - low_) * kColorLevels;
  return static_cast<int>(std::clamp(place, 0.0, kColorLevels - 1.0));
}

void ColorScale::draw_key(Svg& svg, const PixelBox& box, const std::vector<Ramp>& ramps,
                          std::string_view title) const {
  PixelBox bar{box.left, box.top, box.width / static_cast<double>(ramps.size()), box.height};
  for (const Ramp ramp : ramps) {
    // Each level is painted over the last, so that no seam shows between them.
    for (int index = 0; index < kColorLevels; ++index) {
      const double height = box.height * (kColorLevels - index) / kColorLevels;
      svg.fill_box({bar.left, bar.top, bar.width, height}, ramp_color(ramp, index));
    }
    svg.outline_box(bar);
    bar.left += bar.width;
  }
  const int steps = static_cast<int>(std::lround((high_ - low_) / step_));
  const int places = std::max(0, -static_cast<int>(std::floor(std::log10(step_) + kRoundingSlack)));
  double widest = 0;
  for (int index = 0; index <= steps; ++index) {
    const double y = box.bottom() - box.height * index / steps;
    const bool is_open = index == 0 && outlier_ < low_ - step_ * 2 * kRoundingSlack;
    const std::string label =
        fmt::format("{}{:.{}f}", is_open ? "\u2264" : "", low_ + index * step_, places);
    svg.line(box.right(), y, box.right() + 4, y, kInk);
    svg.text(box.right() + 7, y + 4, label, {11, TextAnchor::kStart});
    widest = std::max(widest, text_width(label, 11));
  }
  svg.text(box.right() + std::min(widest + 24, kKeyLabelWidth - 6), box.top + box.height / 2, title,
           {12, TextAnchor::kMiddle, true});
}

}  // namespace normalign::detail
