#include "report/record_names.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string_view>

namespace normalign::detail {
namespace {

constexpr double kRecordNameSize = 11;
constexpr double kRecordNamePitch = 12;
constexpr double kWidestRecordName = 120;
constexpr double kLeaderLength = 6;
/// How far a name may run past an end of the axis.
constexpr double kNameOverhang = 8;

}  // namespace

RecordNames::RecordNames(const PlotAxis& axis, double pixels) : pixels_(pixels) {
  for (std::size_t index = 0; index < axis.records().size(); ++index) {
    const auto [from, to] = axis.extent(index);
    labels_.push_back(
        {caption_of(axis.records()[index]), pixels * (from + to) / 2, pixels * (to - from)});
  }
  constexpr double kShareOfAChromosome = 0.004;
  for (const double least : {kShareOfAChromosome * pixels, kRecordNamePitch}) {
    if (static_cast<double>(labels_.size()) * kRecordNamePitch <= pixels) break;
    std::erase_if(labels_, [&](const Label& label) { return label.room < least; });
  }
  const std::size_t prefix = shared_prefix(labels_).size();
  if (spread(0) <= 0 || spread(prefix) <= 2 * kRecordNamePitch) return;
  across_ = true;
  const bool are_long = std::ranges::any_of(labels_, [](const Label& label) {
    return text_width(label.name, kRecordNameSize) > kWidestRecordName;
  });
  spread(are_long ? prefix : 0);
}

double RecordNames::size_of(const Label& label) const {
  return across_ ? kRecordNamePitch : text_width(label.text, kRecordNameSize) + 6;
}

/// Labels that would touch move as one group, which is centred on their records.
double RecordNames::spread(std::size_t letters_left_out) {
  struct Group {
    std::size_t count = 0;
    double size = 0;
    double wanted_starts = 0;  ///< Summed over its labels.
    double start = 0;
  };
  std::vector<Group> groups;
  double total = 0;
  for (Label& label : labels_) {
    label.text = shorten(std::string_view(label.name).substr(letters_left_out), kRecordNameSize,
                         std::max(kWidestRecordName, across_ ? 0 : label.room - 4));
    Group group{1, size_of(label), label.middle - size_of(label) / 2};
    total += group.size;
    while (true) {
      const double wanted = group.wanted_starts / static_cast<double>(group.count);
      group.start =
          std::max(-kNameOverhang, std::min(wanted, pixels_ + kNameOverhang - group.size));
      if (groups.empty() || groups.back().start + groups.back().size <= group.start) break;
      const Group& before = groups.back();
      group = {before.count + group.count, before.size + group.size,
               before.wanted_starts + group.wanted_starts -
                   before.size * static_cast<double>(group.count)};
      groups.pop_back();
    }
    groups.push_back(group);
  }
  double farthest = 0;
  auto label = labels_.begin();
  for (Group& group : groups) {
    for (; group.count > 0; --group.count, ++label) {
      label->at = group.start + size_of(*label) / 2;
      group.start += size_of(*label);
      farthest = std::max(farthest, std::abs(label->at - label->middle) - label->room / 2);
    }
  }
  const bool fit = labels_.size() == 1 || total <= pixels_ + 2 * kNameOverhang;
  return fit ? farthest : std::numeric_limits<double>::infinity();
}

double RecordNames::margin() const {
  double widest = kRecordNameSize;
  for (const Label& label : labels_) {
    if (across_) widest = std::max(widest, text_width(label.text, kRecordNameSize));
  }
  return std::ceil(widest) + kLeaderLength + 1;
}

void RecordNames::draw(Svg& svg, const PixelBox& frame, FrameEdge edge) const {
  struct Pixel {
    double x;
    double y;
  };
  const auto pixel = [&](double along, double away) {
    if (edge == FrameEdge::kRight) return Pixel{frame.right() + away, frame.bottom() - along};
    return Pixel{frame.left + along,
                 edge == FrameEdge::kTop ? frame.top - away : frame.bottom() + away};
  };
  const TextAnchor near_end = edge == FrameEdge::kBottom ? TextAnchor::kEnd : TextAnchor::kStart;
  const TextStyle style{kRecordNameSize, across_ ? near_end : TextAnchor::kMiddle,
                        across_ != (edge == FrameEdge::kRight)};
  // Text stands on its baseline, which must be moved to put its middle or near side in place.
  const double shift = !across_ ? 0 : edge == FrameEdge::kRight ? -4 : 4;
  const double away = kLeaderLength + (across_ || edge == FrameEdge::kTop ? 1 : 9);
  for (const Label& label : labels_) {
    const auto [x, y] = pixel(label.at + shift, away);
    svg.text(x, y, label.text, style);
    if (std::abs(label.at - label.middle) <= label.room / 2) continue;
    const Pixel from = pixel(label.middle, 0);
    const Pixel to = pixel(label.at, kLeaderLength);
    svg.line(from.x, from.y, to.x, to.y, kFaintInk);
  }
}

}  // namespace normalign::detail
