#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/annotation/annotation.hpp"
#include "report/axis.hpp"
#include "report/svg.hpp"

namespace normalign::detail {

/// The report's page takes its colours from here too.
constexpr std::string_view kCodingColor = "#3b4fa8";
constexpr std::string_view kExonColor = "#6cc3d9";
constexpr std::string_view kOtherFeatureColor = "#a9a398";
constexpr std::string_view kDensityColor = "#7d8ba1";
constexpr std::string_view kConservedColor = "#ee7f8f";
constexpr std::string_view kUnconservedColor = "#cfd4da";

/// The room to the right of the frame for a key that starts 18 pixels from it.
constexpr double kGeneKeyWidth = 112;

/// The target's features, along the horizontal axis. Overlapping ones go in separate lanes.
/// Where they are too many to tell apart, it shows how much of each strand is in exons instead.
class GeneTrack {
 public:
  /// `features` holds those of each record of the axis, in order of start.
  GeneTrack(const PlotAxis& axis, const std::vector<std::vector<const Feature*>>& features,
            const PixelBox& frame);

  /// 0 if no feature is in view.
  [[nodiscard]] double height() const;
  void draw(Svg& svg, double top) const;
  /// The colours that draw() uses.
  [[nodiscard]] std::vector<KeyEntry> key() const;
  void draw_key(Svg& svg, double left, double top) const;

 private:
  struct Glyph {
    const Feature* feature = nullptr;
    std::size_t record = 0;
    double left = 0;
    double right = 0;
    std::size_t lane = 0;
    std::string label;
    double label_middle = 0;
  };

  [[nodiscard]] double pixel_of(std::size_t record, std::int64_t position) const;
  void assign_lanes();
  void choose_labels();
  void draw_glyph(Svg& svg, const Glyph& glyph, double top) const;
  void draw_density(Svg& svg, double top) const;

  const PlotAxis& axis_;
  PixelBox frame_;
  std::vector<Glyph> glyphs_;
  std::size_t lanes_ = 0;
  bool is_dense_ = false;
};

}  // namespace normalign::detail
