#include "report/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

namespace normalign::detail {
namespace {

constexpr double kLabelSize = 12;
constexpr double kTitleSize = 14;
constexpr double kRecordNameSize = 11;
constexpr double kTickLength = 5;
constexpr double kLeastTickSpacing = 56;
constexpr double kLeastBoundarySpacing = 3;
constexpr double kLeastNameRoom = 30;
constexpr std::string_view kBoundaryColor = "#cfd3d8";

struct Unit {
  double residues = 1;
  std::string_view name;
};

/// PAF does not tell DNA from protein, so axes short enough for a protein have no unit.
Unit unit_for(double last_position, double step) {
  if (last_position >= 2e6 && step >= 1e5) return {1e6, " (Mb)"};
  if (last_position >= 1e4 && step >= 100) return {1e3, " (kb)"};
  return {};
}

/// Draws along one side of the frame, in pixels from the origin.
class FrameSide {
 public:
  FrameSide(Svg& svg, const PixelBox& frame, bool vertical)
      : svg_(svg), frame_(frame), vertical_(vertical) {}

  [[nodiscard]] double pixels() const { return vertical_ ? frame_.height : frame_.width; }

  /// How far along the side a tick's label reaches, each way.
  [[nodiscard]] double reach(std::string_view label) const {
    return (vertical_ ? kLabelSize : text_width(label, kLabelSize)) / 2 + 3;
  }

  void tick(double at, std::string_view label) const {
    if (vertical_) {
      const double y = frame_.bottom() - at;
      svg_.line(frame_.left - kTickLength, y, frame_.left, y, kInk);
      const double size = std::min(kLabelSize, (kAxisMarginLeft - 30) / text_width(label, 1));
      svg_.text(frame_.left - kTickLength - 3, y + 4, label, {size, Anchor::kEnd});
    } else {
      const double x = frame_.left + at;
      svg_.line(x, frame_.bottom(), x, frame_.bottom() + kTickLength, kInk);
      svg_.text(x, frame_.bottom() + kTickLength + 14, label, {kLabelSize});
    }
  }

  void boundary(double at) const {
    if (vertical_) {
      const double y = frame_.bottom() - at;
      svg_.line(frame_.left, y, frame_.right(), y, kBoundaryColor);
    } else {
      svg_.line(frame_.left + at, frame_.top, frame_.left + at, frame_.bottom(), kBoundaryColor);
    }
  }

  void record_name(double from, double to, std::string_view name) const {
    if (to - from < std::min(kLeastNameRoom, text_width(name, kRecordNameSize) + 2)) return;
    const std::string shown = shorten(name, kRecordNameSize, to - from - 2);
    const double middle = (from + to) / 2;
    if (vertical_) {
      svg_.text(frame_.right() + 14, frame_.bottom() - middle, shown,
                {kRecordNameSize, Anchor::kMiddle, true});
    } else {
      svg_.text(frame_.left + middle, frame_.top - 6, shown, {kRecordNameSize});
    }
  }

  void title(std::string_view name, std::string_view unit) const {
    const double room = pixels() + 40 - text_width(unit, kTitleSize);
    const std::string shown = shorten(name, kTitleSize, room).append(unit);
    if (vertical_) {
      svg_.text(frame_.left - kAxisMarginLeft + 18, frame_.top + frame_.height / 2, shown,
                {kTitleSize, Anchor::kMiddle, true});
    } else {
      svg_.text(frame_.left + frame_.width / 2, frame_.bottom() + 42, shown, {kTitleSize});
    }
  }

 private:
  Svg& svg_;
  PixelBox frame_;
  bool vertical_;
};

std::string caption_of(const AxisRecord& record) {
  return record.reversed ? record.name + " (\u2212)" : record.name;
}

/// The pixels at which a record starts and ends along the side, whichever way it runs.
std::pair<double, double> extent_on(const FrameSide& side, const PlotAxis& axis,
                                    std::size_t index) {
  const AxisRecord& record = axis.records()[index];
  return std::minmax({axis.fraction(index, record.start) * side.pixels(),
                      axis.fraction(index, record.end) * side.pixels()});
}

void draw_records(const FrameSide& side, const PlotAxis& axis) {
  std::size_t left_out = 0;
  const std::size_t prefix = shared_prefix(axis.records()).size();
  for (std::size_t index = 0; index < axis.records().size(); ++index) {
    const auto [from, to] = extent_on(side, axis, index);
    const double width = text_width(caption_of(axis.records()[index]), kRecordNameSize);
    if (to - from >= kLeastNameRoom && to - from < width + 2) left_out = prefix;
  }
  double last_boundary = 0;
  for (std::size_t index = 0; index < axis.records().size(); ++index) {
    const auto [from, to] = extent_on(side, axis, index);
    if (from - last_boundary >= kLeastBoundarySpacing) {
      side.boundary(from);
      last_boundary = from;
    }
    side.record_name(from, to, caption_of(axis.records()[index]).substr(left_out));
  }
}

/// Ticks count within each record that is at least one step long.
Unit draw_ticks(const FrameSide& side, const PlotAxis& axis, std::int64_t step) {
  std::int64_t last_position = 0;
  for (const AxisRecord& record : axis.records()) {
    last_position = std::max(last_position, record.end);
  }
  const Unit unit = unit_for(static_cast<double>(last_position), static_cast<double>(step));
  const int places = static_cast<double>(step) < unit.residues ? 1 : 0;
  double free_from = -side.pixels();
  for (std::size_t index = 0; index < axis.records().size(); ++index) {
    const AxisRecord& record = axis.records()[index];
    if (axis.records().size() > 1 && record.end - record.start < step) continue;
    const bool last = index + 1 == axis.records().size();
    const double end = extent_on(side, axis, index).second;
    const std::int64_t first =
        (record.reversed ? record.end : record.start + step - 1) / step * step;
    for (std::int64_t position = first; record.start <= position && position <= record.end;
         position += record.reversed ? -step : step) {
      const double at = axis.fraction(index, position) * side.pixels();
      const std::string label = fmt::format(
          "{:.{}f}", static_cast<double>(position) / unit.residues, position == 0 ? 0 : places);
      const bool crowds_next_record = !last && at + side.reach(label) + side.reach("0") > end;
      if (at - side.reach(label) < free_from || crowds_next_record) continue;
      side.tick(at, label);
      free_from = at + side.reach(label);
    }
  }
  return unit;
}

void draw_axis(const FrameSide& side, const PlotAxis& axis) {
  const std::vector<AxisRecord>& records = axis.records();
  const auto& [role, label] = axis.name();
  if (records.empty()) {
    side.title(label.empty() ? role : label, "");
    return;
  }
  const auto step = static_cast<std::int64_t>(
      round_step(std::max(1.0, axis.length() * kLeastTickSpacing / side.pixels())));
  if (records.size() == 1) {
    side.title((label.empty() ? "" : label + ": ") + caption_of(records.front()),
               draw_ticks(side, axis, step).name);
    return;
  }
  draw_records(side, axis);
  double in_long_records = 0;
  for (const AxisRecord& record : records) {
    const std::int64_t length = record.end - record.start;
    if (length >= step) in_long_records += static_cast<double>(length);
  }
  if (in_long_records >= axis.length() / 2) {
    side.title(label.empty() ? role + " position" : label, draw_ticks(side, axis, step).name);
  } else {
    const PlotAxis joined({}, {{"", 0, std::llround(axis.length())}});
    side.title(
        fmt::format("{}: {} records end to end", label.empty() ? role : label, records.size()),
        draw_ticks(side, joined, step).name);
  }
}

}  // namespace

PlotAxis::PlotAxis(AxisName name, std::vector<AxisRecord> records)
    : name_(std::move(name)), records_(std::move(records)) {
  for (const AxisRecord& record : records_) {
    offsets_.push_back(length_);
    length_ += static_cast<double>(record.end - record.start);
  }
  length_ = std::max(length_, 1.0);
}

double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

void draw_axes(Svg& svg, const PixelBox& frame, const PlotAxis& horizontal,
               const PlotAxis& vertical) {
  draw_axis(FrameSide(svg, frame, false), horizontal);
  draw_axis(FrameSide(svg, frame, true), vertical);
  svg.outline_box(frame);
}

}  // namespace normalign::detail
