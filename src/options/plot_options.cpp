#include "normalign/plot.hpp"
#include "options/tables.hpp"
#include "report/dot_plot.hpp"

namespace normalign {

OptionTable options_of(PlotOptions& options) {
  const auto side = [](std::optional<std::int64_t>& member, const char* name, const char* usual) {
    return Option(member, {.name = name,
                           .help = "of the frame, in pixels",
                           .default_text = usual,
                           .least = detail::kLeastPlotSide,
                           .most = detail::kMostPlotSide});
  };
  OptionTable table;
  detail::add_group(
      table, "Picture",
      {
          side(options.width, "width", "600 at most"),
          side(options.height, "height", "in proportion"),
          {options.title, {.name = "title", .help = "a line above the plot", .value_name = "TEXT"}},
          {options.color,
           {{"auto", PlotColor::kAuto},
            {"score", PlotColor::kScore},
            {"identity", PlotColor::kIdentity},
            {"strand", PlotColor::kStrand}},
           {.name = "color", .help = "what the shade shows"}},
          {options.crop, {.name = "crop", .help = "show only the aligned stretch of each record"}},
      });
  return table;
}

}  // namespace normalign
