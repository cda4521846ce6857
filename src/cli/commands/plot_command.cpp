#include <memory>
#include <string>

#include "arguments.hpp"
#include "normalign/error.hpp"
#include "normalign/files.hpp"
#include "normalign/plot.hpp"

namespace normalign::cli {
namespace {

struct PlotArguments {
  std::string paf;
  Paths more_pafs;
  PlotOptions options;
  std::string output;
  RunArguments run;
};

void run_plot(const PlotArguments& arguments, Paths input_paths) {
  for (const char* ending : {".png", ".pdf", ".jpg", ".jpeg", ".eps", ".tif", ".tiff"}) {
    if (arguments.output.ends_with(ending)) {
      throw UsageError("--output: the plot is SVG; name it .svg, and convert it with rsvg-convert");
    }
  }
  Paths pafs{arguments.paf};
  for (const std::string& path : arguments.more_pafs) {
    pafs.push_back(path);
    input_paths.push_back(path);
  }
  OutputFiles files(input_paths);
  std::ostream& out = files.open("--output", arguments.output);
  plot_paf_files(out, pafs, arguments.options, arguments.run.execution());
  files.commit(out);
}

Command make_plot_command() {
  const auto arguments = std::make_shared<PlotArguments>();
  Command command{"plot", "Draw PAF as a dot plot, synteny ribbons or conservation, in SVG",
                  "normalign local human.fa mouse.fa | normalign plot - -o plot.svg"};
  command.add("Input", {{arguments->paf,
                         {.name = "PAF",
                          .help = "from any aligner, plain or gzipped; - for standard input; for "
                                  "synteny and conservation, one for each query genome",
                          .required = true,
                          .is_input = true}}});
  command.more_inputs = &arguments->more_pafs;
  command.add(options_of(arguments->options));
  command.add("Output", {output_option(arguments->output), arguments->run.quiet_option()});
  command.run = [arguments](const Paths& input_paths) { run_plot(*arguments, input_paths); };
  return command;
}

const bool plot_is_registered = register_command(4, make_plot_command);

}  // namespace
}  // namespace normalign::cli
