#include <memory>
#include <string>

#include "cli/command.hpp"
#include "cli/common_options.hpp"
#include "io/bytes/output_file.hpp"
#include "normalign/error.hpp"
#include "normalign/plot.hpp"
#include "report/dot_plot.hpp"

namespace normalign::cli {
namespace {

struct PlotArguments {
  std::string paf;
  PlotOptions options;
  CommonArguments common;
};

void run_plot(const PlotArguments& arguments) {
  const std::string& path = arguments.common.output;
  for (const char* ending : {".png", ".pdf", ".jpg", ".jpeg", ".eps", ".tif", ".tiff"}) {
    if (path.ends_with(ending)) {
      throw UsageError("--output: the plot is SVG; name it .svg, and convert it with rsvg-convert");
    }
  }
  detail::OutputFile output(path, {arguments.paf});
  plot(output.stream(), arguments.paf, arguments.options, terminal_execution(arguments.common));
  output.commit();
}

Command make_command() {
  const auto arguments = std::make_shared<PlotArguments>();
  PlotOptions& options = arguments->options;
  const IntegerRange side{detail::kLeastPlotSide, detail::kMostPlotSide};
  Command command;
  command.name = "plot";
  command.summary = "Draw a PAF file as an SVG dot plot";
  command.example = "normalign local human.fa mouse.fa | normalign plot - -o plot.svg";
  command.add("Input", {positional("PAF", arguments->paf,
                                   "from any aligner, plain or gzipped; - for standard input")});
  command.add(
      "Picture",
      {integer_option("--width", options.width, side, "of the frame, in pixels", "600 at most"),
       integer_option("--height", options.height, side, "of the frame, in pixels", "in proportion"),
       text_option("--title", "TEXT", options.title, "a line above the plot"),
       choice_option<PlotColor>("--color", options.color,
                                {{"auto", PlotColor::kAuto},
                                 {"score", PlotColor::kScore},
                                 {"identity", PlotColor::kIdentity},
                                 {"strand", PlotColor::kStrand}},
                                "what the shade shows"),
       switch_option("--crop", options.crop, "show only the aligned stretch of each record")});
  command.add("Output", {output_option(arguments->common),
                         switch_option("-q,--quiet", arguments->common.quiet, "no warnings")});
  command.run = [arguments] { run_plot(*arguments); };
  return command;
}

const bool registered = register_command(4, make_command);

}  // namespace
}  // namespace normalign::cli
