#include "report/heat_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "normalign/error.hpp"
#include "report/axis.hpp"
#include "report/color.hpp"
#include "report/svg.hpp"

namespace normalign::detail {
namespace {

constexpr double kLongSide = 600;
constexpr double kLeastSide = 120;
constexpr double kLeastLetterRoom = 8;
/// Cells smaller than this would fade out of sight, so residues are pooled.
constexpr double kLeastCellPixels = 1.5;
constexpr double kLeastProbability = 0.001;

/// One side of the map: its residues, pooled into cells.
struct Pooling {
  std::size_t residues = 0;
  std::size_t per_cell = 1;

  Pooling(std::size_t residue_count, double pixels) : residues(residue_count) {
    const auto most_cells = static_cast<std::size_t>(pixels / kLeastCellPixels);
    per_cell = std::max<std::size_t>(1, (residues + most_cells - 1) / most_cells);
  }
  [[nodiscard]] std::size_t cells() const { return (residues + per_cell - 1) / per_cell; }
  [[nodiscard]] std::size_t residues_in(std::size_t cell) const {
    return std::min(per_cell, residues - cell * per_cell);
  }
};

std::vector<double> pool_greatest(std::span<const double> probabilities, const Pooling& target,
                                  const Pooling& query) {
  std::vector<double> greatest(target.cells() * query.cells());
  for (std::size_t row = 0; row < target.residues; ++row) {
    for (std::size_t cell = 0; cell < query.cells(); ++cell) {
      double& pooled = greatest[row / target.per_cell * query.cells() + cell];
      const std::size_t first = row * query.residues + cell * query.per_cell;
      for (const double probability : probabilities.subspan(first, query.residues_in(cell))) {
        pooled = std::max(pooled, probability);
      }
    }
  }
  return greatest;
}

/// The cells are written in residues, and a transform places them in the frame.
void draw_cells(Svg& svg, const PixelBox& frame, std::span<const double> probabilities,
                const Pooling& target, const Pooling& query, const ColorScale& scale) {
  const std::vector<double> greatest = pool_greatest(probabilities, target, query);
  std::array<std::string, kColorLevels> paths;
  for (std::size_t x = 0; x < target.cells(); ++x) {
    for (std::size_t y = 0; y < query.cells(); ++y) {
      const double probability = greatest[x * query.cells() + y];
      if (probability < kLeastProbability) continue;
      paths[scale.level(probability)] +=
          fmt::format("M{0} {1}h{2}v{3}h-{2}z", x * target.per_cell, y * query.per_cell,
                      target.residues_in(x), query.residues_in(y));
    }
  }
  svg.markup(fmt::format("<g id=\"cells\" transform=\"translate({:g} {:g}) scale({:g} {:g})\">\n",
                         frame.left, frame.bottom(),
                         frame.width / static_cast<double>(target.residues),
                         -frame.height / static_cast<double>(query.residues)));
  for (int level = 0; level < kColorLevels; ++level) {
    if (paths[level].empty()) continue;
    svg.markup(fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", ramp_color(Ramp::kProbability, level),
                           paths[level]));
  }
  svg.markup("</g>\n");
}

void draw_letters(Svg& svg, const PixelBox& frame, std::string_view target,
                  std::string_view query) {
  const double width = frame.width / static_cast<double>(target.size());
  const double height = frame.height / static_cast<double>(query.size());
  if (std::min(width, height) < kLeastLetterRoom) return;
  const TextStyle style{std::min({12.0, width, height})};
  for (std::size_t index = 0; index < target.size(); ++index) {
    const double x = frame.left + (static_cast<double>(index) + 0.5) * width;
    svg.text(x, frame.top - 5, target.substr(index, 1), style);
  }
  for (std::size_t index = 0; index < query.size(); ++index) {
    const double y = frame.bottom() - (static_cast<double>(index) + 0.5) * height;
    svg.text(frame.right() + 10, y + style.size / 3, query.substr(index, 1), style);
  }
}

PlotAxis axis_of(const char* role, const Sequence& sequence) {
  const auto length = static_cast<std::int64_t>(sequence.residues.size());
  return {{role}, {{sequence.name, sequence.residues_before, sequence.residues_before + length}}};
}

}  // namespace

void write_heat_map(std::ostream& out, const Sequence& target, const Sequence& query,
                    std::span<const double> probabilities) {
  if (probabilities.size() != target.residues.size() * query.residues.size()) {
    throw UsageError("a heat map needs one probability for each pair of residues");
  }
  const PlotAxis horizontal = axis_of("Target", target);
  const PlotAxis vertical = axis_of("Query", query);
  const double per_residue = kLongSide / std::max(horizontal.length(), vertical.length());
  const PixelBox frame{kAxisMarginLeft, 24, std::max(kLeastSide, horizontal.length() * per_residue),
                       std::max(kLeastSide, vertical.length() * per_residue)};
  const PixelBox key{frame.right() + 32, frame.top, 14, std::min(frame.height, 220.0)};
  const Pooling columns(target.residues.size(), frame.width);
  const Pooling rows(query.residues.size(), frame.height);
  const bool pooled = columns.per_cell > 1 || rows.per_cell > 1;

  Svg svg(key.right() + kKeyLabelWidth, frame.bottom() + kAxisMarginBottom + (pooled ? 16 : 0));
  const ColorScale scale(0, 1);
  if (!probabilities.empty()) {
    draw_cells(svg, frame, probabilities, columns, rows, scale);
    draw_letters(svg, frame, target.residues, query.residues);
  }
  draw_axes(svg, frame, horizontal, vertical);
  scale.draw_key(svg, key, {Ramp::kProbability}, "Pair probability");
  if (pooled) {
    svg.text(frame.left, frame.bottom() + kAxisMarginBottom + 8,
             fmt::format("A cell shows the greatest of {} \u00D7 {} pairs.", columns.per_cell,
                         rows.per_cell),
             {11, TextAnchor::kStart});
  }
  svg.write(out);
}

}  // namespace normalign::detail
