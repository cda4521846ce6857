#pragma once

#include <string>
#include <vector>

#include "report/axis.hpp"
#include "report/svg.hpp"

namespace normalign::detail {

enum class FrameEdge { kTop, kRight, kBottom };

/// The names of an axis's records, none over another. Every chromosome gets its name, however
/// short it is; of a draft's many contigs, only the long ones do. The page has its like in
/// record_names.js.
class RecordNames {
 public:
  RecordNames(const PlotAxis& axis, double pixels);

  /// The room that they need beside the frame.
  [[nodiscard]] double margin() const;
  void draw(Svg& svg, const PixelBox& frame, FrameEdge edge) const;

 private:
  struct Label {
    std::string name;
    double middle = 0;  ///< Of the record, in pixels along the axis.
    double room = 0;    ///< Its length.
    std::string text;
    double at = 0;  ///< The middle of the text.
  };

  [[nodiscard]] double size_of(const Label& label) const;
  /// Gives the farthest that a label then lies outside its record, or infinity if they do not fit.
  double spread(std::size_t letters_left_out);

  std::vector<Label> labels_;
  double pixels_;
  bool across_ = false;  ///< Written at a right angle to the axis.
};

}  // namespace normalign::detail
