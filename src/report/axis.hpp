#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/letters.hpp"
#include "report/svg.hpp"

namespace normalign::detail {

/// The stretch of a record that an axis shows.
struct AxisRecord {
  std::string name;
  std::int64_t start = 0;
  std::int64_t end = 0;
  bool reversed = false;  ///< Drawn from its end to its start.
};

/// Its name, and a minus sign if it is reversed.
std::string caption_of(const AxisRecord& record);

struct AxisName {
  std::string role;   ///< "Target" or "Query".
  std::string label;  ///< Of the whole input; may be empty.
};

/// Records laid end to end, or `gap` residues apart.
class PlotAxis {
 public:
  PlotAxis(AxisName name, std::vector<AxisRecord> records, double gap = 0);

  [[nodiscard]] const AxisName& name() const { return name_; }
  [[nodiscard]] const std::vector<AxisRecord>& records() const { return records_; }
  /// In residues, and at least 1.
  [[nodiscard]] double length() const { return length_; }
  /// How far along the axis a position of a record lies, from 0 to 1.
  [[nodiscard]] double fraction(std::size_t record, std::int64_t position) const {
    const AxisRecord& shown = records_[record];
    const std::int64_t along = shown.reversed ? shown.end - position : position - shown.start;
    return (offsets_[record] + static_cast<double>(along)) / length_;
  }
  /// The fractions at which a record starts and ends, whichever way it runs.
  [[nodiscard]] std::pair<double, double> extent(std::size_t record) const {
    return std::minmax(
        {fraction(record, records_[record].start), fraction(record, records_[record].end)});
  }

 private:
  AxisName name_;
  std::vector<AxisRecord> records_;
  std::vector<double> offsets_;
  double length_ = 0;
};

/// The word that several names all start with, such as "chr" or "scaffold_". A crowded axis
/// leaves it out. `Record` has a `name`.
template <class Record>
std::string_view shared_prefix(const std::vector<Record>& records) {
  if (records.size() < 2) return {};
  std::string_view prefix = records.front().name;
  for (const Record& record : records) {
    while (!prefix.empty() && (!record.name.starts_with(prefix) || record.name == prefix)) {
      prefix.remove_suffix(1);
    }
  }
  // What is left must keep its whole number, which may be Roman.
  prefix = prefix.substr(0, prefix.find_last_of("abcdefghijklmnopqrstuvwxyz_#|") + 1);
  const auto cuts_a_word = [&](const Record& record) {
    return is_lower(prefix.back()) && is_lower(record.name[prefix.size()]);
  };
  return prefix.empty() || std::any_of(records.begin(), records.end(), cuts_a_word) ? "" : prefix;
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least);

/// The room that draw_axes() needs to the left of the frame and under it.
constexpr double kAxisMarginLeft = 76;
constexpr double kAxisMarginBottom = 52;
/// The room above the frame, or to its right, for the names of the records; 0 for one record.
double record_name_margin(const PlotAxis& axis, double pixels);

/// Draws the frame, ticks, titles, and record boundaries and names. The origin is bottom left.
void draw_axes(Svg& svg, const PixelBox& frame, const PlotAxis& horizontal,
               const PlotAxis& vertical);

/// The same for one axis, and without the frame.
void draw_horizontal_axis(Svg& svg, const PixelBox& frame, const PlotAxis& axis);

/// Only the ticks and their unit, under the frame or above it.
void draw_ruler(Svg& svg, const PixelBox& frame, const PlotAxis& axis, bool above);

}  // namespace normalign::detail
