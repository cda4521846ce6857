#include "report/gene_track.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace normalign::detail {
namespace {

constexpr double kLaneHeight = 27;
constexpr double kGeneLabelSize = 10;
constexpr double kWidestLabel = 110;
constexpr double kArrowLength = 5;
constexpr double kDensityHeight = 48;
constexpr double kLeastPixelsPerFeature = 3;
constexpr std::size_t kMostLanes = 6;

}  // namespace

GeneTrack::GeneTrack(const PlotAxis& axis, const std::vector<std::vector<const Feature*>>& features,
                     const PixelBox& frame)
    : axis_(axis), frame_(frame) {
  for (std::size_t record = 0; record < features.size(); ++record) {
    const AxisRecord& shown = axis.records()[record];
    for (const Feature* feature : features[record]) {
      if (feature->end <= shown.start || feature->start >= shown.end) continue;
      glyphs_.push_back(
          {feature, record, pixel_of(record, feature->start), pixel_of(record, feature->end)});
    }
  }
  is_dense_ = static_cast<double>(glyphs_.size()) * kLeastPixelsPerFeature > frame.width;
  if (is_dense_) return;
  assign_lanes();
  choose_labels();
}

double GeneTrack::pixel_of(std::size_t record, std::int64_t position) const {
  const AxisRecord& shown = axis_.records()[record];
  return frame_.left +
         frame_.width * axis_.fraction(record, std::clamp(position, shown.start, shown.end));
}

/// Genes go first, so that they get the top lanes and the room for names. The last lane takes
/// whatever fits nowhere.
void GeneTrack::assign_lanes() {
  std::stable_partition(glyphs_.begin(), glyphs_.end(),
                        [](const Glyph& glyph) { return !glyph.feature->exons.empty(); });
  std::array<std::vector<const Glyph*>, kMostLanes> lanes;
  for (Glyph& glyph : glyphs_) {
    const auto touches = [&](const Glyph* other) {
      return other->left < glyph.right + kArrowLength && glyph.left < other->right + kArrowLength;
    };
    while (glyph.lane + 1 < kMostLanes &&
           std::any_of(lanes[glyph.lane].begin(), lanes[glyph.lane].end(), touches)) {
      ++glyph.lane;
    }
    lanes[glyph.lane].push_back(&glyph);
    lanes_ = std::max(lanes_, glyph.lane + 1);
  }
}

void GeneTrack::choose_labels() {
  std::array<std::vector<std::pair<double, double>>, kMostLanes> taken;
  for (Glyph& glyph : glyphs_) {
    const Feature& feature = *glyph.feature;
    std::string label =
        shorten(feature.name.empty() ? feature.type : feature.name, kGeneLabelSize, kWidestLabel);
    const double reach = std::min(text_width(label, kGeneLabelSize) + 4, frame_.width) / 2;
    const double middle = std::min(std::max((glyph.left + glyph.right) / 2, frame_.left + reach),
                                   frame_.right() - reach);
    const auto collides = [&](const std::pair<double, double>& other) {
      return other.first < middle + reach && middle - reach < other.second;
    };
    auto& in_lane = taken[glyph.lane];
    if (label.empty() || std::any_of(in_lane.begin(), in_lane.end(), collides)) continue;
    in_lane.emplace_back(middle - reach, middle + reach);
    glyph.label = std::move(label);
    glyph.label_middle = middle;
  }
}

double GeneTrack::height() const {
  if (glyphs_.empty()) return 0;
  return std::max(kDensityHeight, static_cast<double>(lanes_) * kLaneHeight) + 8;
}

void GeneTrack::draw_glyph(Svg& svg, const Glyph& glyph, double top) const {
  const Feature& feature = *glyph.feature;
  const AxisRecord& shown = axis_.records()[glyph.record];
  const double middle = top + static_cast<double>(glyph.lane) * kLaneHeight + 7;
  const auto draw_boxes = [&](const std::vector<Feature::Span>& spans, double height,
                              std::string_view color) {
    for (const auto& [start, end] : spans) {
      if (end <= shown.start || start >= shown.end) continue;
      const double left = pixel_of(glyph.record, start);
      const double width = std::max(0.8, pixel_of(glyph.record, end) - left);
      svg.fill_box({left, middle - height / 2, width, height}, color);
    }
  };
  if (feature.exons.empty()) {
    draw_boxes({{feature.start, feature.end}}, 7, kOtherFeatureColor);
  } else {
    svg.line(glyph.left, middle, glyph.right, middle, kInk);
    draw_boxes(feature.exons, 8, kExonColor);
    draw_boxes(feature.coding, 12, kCodingColor);
  }
  if (feature.strand && !feature.exons.empty()) {
    const bool plus = feature.strand == Strand::kPlus;
    svg.markup(fmt::format("<path d=\"M{:.1f} {:.1f}v6l{:g} -3z\"/>\n",
                           plus ? glyph.right : glyph.left, middle - 3,
                           plus ? kArrowLength : -kArrowLength));
  }
  if (!glyph.label.empty())
    svg.text(glyph.label_middle, middle + 16, glyph.label, {kGeneLabelSize});
}

/// The plus strand rises from the middle line, with what has no strand; the minus strand hangs.
void GeneTrack::draw_density(Svg& svg, double top) const {
  const double middle = top + kDensityHeight / 2;
  const auto columns = static_cast<std::size_t>(frame_.width);
  for (const bool minus : {false, true}) {
    std::vector<double> covered(columns + 1);
    for (const Glyph& glyph : glyphs_) {
      if ((glyph.feature->strand == Strand::kMinus) != minus) continue;
      for (const auto& [start, end] : glyph.feature->exons) {
        const double right = pixel_of(glyph.record, end) - frame_.left;
        for (double at = pixel_of(glyph.record, start) - frame_.left; at < right;
             at = std::floor(at) + 1) {
          covered[static_cast<std::size_t>(at)] += std::min(right, std::floor(at) + 1) - at;
        }
      }
    }
    std::string path = fmt::format("M{:g} {:g}", frame_.left, middle);
    for (std::size_t column = 0; column < columns; ++column) {
      // A lone short exon should still show.
      const double share = covered[column] == 0 ? 0 : std::clamp(covered[column], 0.05, 1.0);
      path += fmt::format("V{:.1f}h1", middle + (minus ? share : -share) * kDensityHeight / 2);
    }
    svg.markup(fmt::format("<path fill=\"{}\" d=\"{}V{:g}z\"/>\n", kDensityColor, path, middle));
    svg.text(frame_.left - 8, middle + (minus ? 14 : -6), minus ? "Exons \u2212" : "Exons +",
             {12, TextAnchor::kEnd});
  }
  svg.line(frame_.left, middle, frame_.right(), middle, "#ffffff");
}

std::vector<KeyEntry> GeneTrack::key() const {
  std::vector<KeyEntry> entries;
  if (is_dense_) return entries;
  const auto any = [&](auto is_so) {
    return std::any_of(glyphs_.begin(), glyphs_.end(),
                       [&](const Glyph& glyph) { return is_so(*glyph.feature); });
  };
  const bool coding = any([](const Feature& one) { return !one.coding.empty(); });
  if (coding) entries.push_back({kCodingColor, "Coding"});
  if (any([](const Feature& one) { return one.exons != one.coding; })) {
    entries.push_back({kExonColor, coding ? "UTR or RNA" : "Annotated"});
  }
  if (any([](const Feature& one) { return one.exons.empty(); })) {
    entries.push_back({kOtherFeatureColor, "Other feature"});
  }
  return entries;
}

void GeneTrack::draw_key(Svg& svg, double left, double top) const {
  for (const auto& [color, name] : key()) {
    svg.fill_box({left, top + 2, 10, 10}, color);
    svg.text(left + 15, top + 11, name, {11, TextAnchor::kStart});
    top += 16;
  }
}

void GeneTrack::draw(Svg& svg, double top) const {
  if (glyphs_.empty()) return;
  svg.markup("<g id=\"genes\">\n");
  if (is_dense_) {
    draw_density(svg, top);
  } else {
    for (const Glyph& glyph : glyphs_) draw_glyph(svg, glyph, top);
    svg.text(frame_.left - 8, top + 11, "Genes", {12, TextAnchor::kEnd});
  }
  svg.markup("</g>\n");
}

}  // namespace normalign::detail
