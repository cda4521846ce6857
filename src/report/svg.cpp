#include "report/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ostream>

#include "io/text.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kReplacement = "\uFFFD";
constexpr std::string_view kEllipsis = "\u2026";
constexpr double kGenomeNameSize = 13;
constexpr double kWidestGenomeName = 180;

/// The length of the UTF-8 character that starts `text`, or 0 unless it is one fit to show in XML.
std::size_t printable_length(std::string_view text) {
  const std::string_view character = text.substr(0, utf8_size(text));
  const bool control = character < " " || (character >= "\x7F" && character < "\u00A0");
  return control || character == "\uFFFE" || character == "\uFFFF" ? 0 : character.size();
}

/// Removes the first character from `text` and returns it, or its replacement.
std::string_view take_character(std::string_view& text) {
  const std::size_t length = printable_length(text);
  const std::string_view character = length == 0 ? kReplacement : text.substr(0, length);
  text.remove_prefix(length == 0 ? 1 : length);
  return character;
}

double width_in_ems(std::string_view character) {
  if (character.size() > 2) return 1;
  return character[0] >= 'A' && character[0] <= 'Z' ? 0.72 : 0.56;
}

std::string_view anchor_name(TextAnchor anchor) {
  if (anchor == TextAnchor::kStart) return "start";
  return anchor == TextAnchor::kEnd ? "end" : "middle";
}

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    switch (character.front()) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      default: escaped += character;
    }
  }
  return escaped;
}

double text_width(std::string_view text, double size) {
  double ems = 0;
  while (!text.empty()) ems += width_in_ems(take_character(text));
  return ems * size;
}

std::string shorten(std::string_view text, double size, double width) {
  if (text_width(text, size) <= width) return std::string(text);
  std::string kept;
  double room = width / size - width_in_ems(kEllipsis);
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    room -= width_in_ems(character);
    if (room < 0) break;
    kept += character;
  }
  return kept.append(kEllipsis);
}

Svg::Svg(double width, double height)
    : document_(fmt::format(
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
          "viewBox=\"0 0 {0} {1}\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"{2}\">\n",
          std::lround(width), std::lround(height), kInk)) {
  fill_box({0, 0, std::round(width), std::round(height)}, "#ffffff");
}

void Svg::text(double x, double baseline, std::string_view content, const TextStyle& style) {
  const std::string turn =
      style.upwards ? fmt::format(R"x( transform="rotate(-90 {:.1f} {:.1f})")x", x, baseline) : "";
  document_ += fmt::format(
      "<text x=\"{:.1f}\" y=\"{:.1f}\" font-size=\"{:g}\" text-anchor=\"{}\"{}>{}</text>\n", x,
      baseline, style.size, anchor_name(style.anchor), turn, escape_xml(content));
}

void Svg::fill_box(const PixelBox& box, std::string_view color) {
  document_ += fmt::format(
      "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"/>\n",
      box.left, box.top, box.width, box.height, color);
}

void Svg::outline_box(const PixelBox& box) {
  document_ += fmt::format(
      "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"none\" "
      "stroke=\"{}\"/>\n",
      box.left, box.top, box.width, box.height, kInk);
}

void Svg::line(double x1, double y1, double x2, double y2, std::string_view color) {
  document_ +=
      fmt::format("<line x1=\"{:.1f}\" y1=\"{:.1f}\" x2=\"{:.1f}\" y2=\"{:.1f}\" stroke=\"{}\"/>\n",
                  x1, y1, x2, y2, color);
}

void Svg::markup(std::string_view elements) { document_ += elements; }

void Svg::write(std::ostream& out) const {
  out << document_ << "</svg>\n" << std::flush;
  if (!out) throw InputError("cannot write the picture");
}

double heading_height(std::string_view title) { return title.empty() ? 6 : 30; }

void draw_heading(Svg& svg, std::string_view title, double left, double right) {
  constexpr double kSize = 16;
  if (!title.empty())
    svg.text(left, 24, shorten(title, kSize, right - left), {kSize, TextAnchor::kStart});
}

void draw_key_line(Svg& svg, double left, double baseline, const std::vector<KeyEntry>& entries) {
  for (const auto& [color, name] : entries) {
    svg.fill_box({left, baseline - 10, 12, 12}, color);
    svg.text(left + 17, baseline, name, {12, TextAnchor::kStart});
    left += text_width(name, 12) + 32;
  }
}

double genome_name_room(std::string_view name) {
  return std::ceil(std::clamp(text_width(name, kGenomeNameSize), 50.0, kWidestGenomeName)) + 22;
}

void draw_genome_name(Svg& svg, std::string_view name, double right, double baseline) {
  svg.text(right - 14, baseline, shorten(name, kGenomeNameSize, kWidestGenomeName),
           {kGenomeNameSize, TextAnchor::kEnd});
}

}  // namespace normalign::detail
