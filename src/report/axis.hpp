#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "report/svg.hpp"

namespace normalign::detail {

/// The stretch of a record that an axis shows.
struct AxisRecord {
  std::string name;
  std::int64_t start = 0;
  std::int64_t end = 0;
};

/// Records laid end to end.
class PlotAxis {
 public:
  /// `role` is "Target" or "Query".
  PlotAxis(std::string role, std::vector<AxisRecord> records);

  [[nodiscard]] const std::string& role() const { return role_; }
  [[nodiscard]] const std::vector<AxisRecord>& records() const { return records_; }
  /// In residues, and at least 1.
  [[nodiscard]] double length() const { return length_; }
  /// How far along the axis a position of a record lies, from 0 to 1.
  [[nodiscard]] double fraction(std::size_t record, std::int64_t position) const {
    return (offsets_[record] + static_cast<double>(position - records_[record].start)) / length_;
  }

 private:
  std::string role_;
  std::vector<AxisRecord> records_;
  std::vector<double> offsets_;
  double length_ = 0;
};

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least);

/// The room that draw_axes() needs to the left of the frame and under it.
constexpr double kAxisMarginLeft = 76;
constexpr double kAxisMarginBottom = 52;
/// The room above the frame and to its right that the names of several records need.
constexpr double kRecordNameMargin = 18;

/// Draws the frame, ticks, titles, and record boundaries and names. The origin is bottom left.
void draw_axes(Svg& svg, const PixelBox& frame, const PlotAxis& horizontal,
               const PlotAxis& vertical);

}  // namespace normalign::detail
