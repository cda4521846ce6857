#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace normalign::detail {

/// A rectangle in pixels, with y growing downwards.
struct PixelBox {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

enum class TextAnchor { kStart, kMiddle, kEnd };

struct TextStyle {
  double size = 12;
  TextAnchor anchor = TextAnchor::kMiddle;
  bool upwards = false;  ///< Turned to read from bottom to top.
};

/// Any bytes as XML text. Control characters and broken UTF-8 become U+FFFD.
std::string escape_xml(std::string_view text);

/// A generous estimate, since the viewer chooses the font.
double text_width(std::string_view text, double size);

/// The text, cut and ended with an ellipsis if it is wider than `width`.
std::string shorten(std::string_view text, double size, double width);

/// An SVG 1.1 document with no script, style sheet or link, so that any editor can open it.
class Svg {
 public:
  Svg(double width, double height);

  void text(double x, double baseline, std::string_view content, const TextStyle& style = {});
  void fill_box(const PixelBox& box, std::string_view color);
  void outline_box(const PixelBox& box);
  void line(double x1, double y1, double x2, double y2, std::string_view color);
  /// Adds markup as it is: never a name from the input.
  void markup(std::string_view elements);
  /// Throws InputError if the stream fails.
  void write(std::ostream& out) const;

 private:
  std::string document_;
};

constexpr std::string_view kInk = "#222222";
constexpr std::string_view kFaintInk = "#777777";

/// The room that draw_heading() takes at the top of a picture, even without a title.
double heading_height(std::string_view title);
void draw_heading(Svg& svg, std::string_view title, double left, double right);

struct KeyEntry {
  std::string_view color;
  std::string name;
};
void draw_key_line(Svg& svg, double left, double baseline, const std::vector<KeyEntry>& entries);

/// The room that draw_genome_name() needs to the left of `right`.
double genome_name_room(std::string_view name);
void draw_genome_name(Svg& svg, std::string_view name, double right, double baseline);

}  // namespace normalign::detail
