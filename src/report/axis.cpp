#include "report/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "report/record_names.hpp"

namespace normalign::detail {
namespace {

constexpr double kLabelSize = 12;
constexpr double kTitleSize = 14;
constexpr double kTickLength = 5;
constexpr double kLeastTickSpacing = 56;
constexpr double kLeastBoundarySpacing = 3;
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
  FrameSide(Svg& svg, const PixelBox& frame, bool vertical, bool ticks_above = false)
      : svg_(svg), frame_(frame), vertical_(vertical), ticks_above_(ticks_above) {}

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
      svg_.text(frame_.left - kTickLength - 3, y + 4, label, {size, TextAnchor::kEnd});
    } else if (ticks_above_) {
      const double x = frame_.left + at;
      svg_.line(x, frame_.top, x, frame_.top - kTickLength, kInk);
      svg_.text(x, frame_.top - kTickLength - 4, label, {kLabelSize});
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

  void record_names(const PlotAxis& axis) const {
    RecordNames(axis, pixels()).draw(svg_, frame_, vertical_ ? FrameEdge::kRight : FrameEdge::kTop);
  }

  void title(std::string_view name, std::string_view unit) const {
    const double room = pixels() + 40 - text_width(unit, kTitleSize);
    const std::string shown = shorten(name, kTitleSize, room).append(unit);
    if (vertical_) {
      svg_.text(frame_.left - kAxisMarginLeft + 18, frame_.top + frame_.height / 2, shown,
                {kTitleSize, TextAnchor::kMiddle, true});
    } else {
      svg_.text(frame_.left + frame_.width / 2, frame_.bottom() + 42, shown, {kTitleSize});
    }
  }

 private:
  Svg& svg_;
  PixelBox frame_;
  bool vertical_;
  bool ticks_above_;
};

void draw_records(const FrameSide& side, const PlotAxis& axis) {
  double last_boundary = 0;
  for (std::size_t index = 0; index < axis.records().size(); ++index) {
    const double from = axis.extent(index).first * side.pixels();
    if (from - last_boundary >= kLeastBoundarySpacing) {
      side.boundary(from);
      last_boundary = from;
    }
  }
  side.record_names(axis);
}

std::int64_t tick_step(const FrameSide& side, const PlotAxis& axis) {
  return static_cast<std::int64_t>(
      round_step(std::max(1.0, axis.length() * kLeastTickSpacing / side.pixels())));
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
    const double end = axis.extent(index).second * side.pixels();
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
  const std::int64_t step = tick_step(side, axis);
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

std::string caption_of(const AxisRecord& record) {
  return record.reversed ? record.name + " (\u2212)" : record.name;
}

PlotAxis::PlotAxis(AxisName name, std::vector<AxisRecord> records, double gap)
    : name_(std::move(name)), records_(std::move(records)) {
  for (const AxisRecord& record : records_) {
    if (!offsets_.empty()) length_ += gap;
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

double record_name_margin(const PlotAxis& axis, double pixels) {
  return axis.records().size() > 1 ? RecordNames(axis, pixels).margin() : 0;
}

void draw_horizontal_axis(Svg& svg, const PixelBox& frame, const PlotAxis& axis) {
  draw_axis(FrameSide(svg, frame, false), axis);
}

void draw_ruler(Svg& svg, const PixelBox& frame, const PlotAxis& axis, bool above) {
  const FrameSide side(svg, frame, false, above);
  const std::string_view unit = draw_ticks(side, axis, tick_step(side, axis)).name;
  if (unit.empty()) return;
  // Level with the bar, where no tick's label can be.
  svg.text(frame.right() + 6, frame.bottom(), unit.substr(1), {kLabelSize, TextAnchor::kStart});
}

void draw_axes(Svg& svg, const PixelBox& frame, const PlotAxis& horizontal,
               const PlotAxis& vertical) {
  draw_horizontal_axis(svg, frame, horizontal);
  draw_axis(FrameSide(svg, frame, true), vertical);
  svg.outline_box(frame);
}

}  // namespace normalign::detail
