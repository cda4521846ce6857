#include <fmt/format.h>

#include <memory>
#include <ostream>

#include "arguments.hpp"
#include "normalign/files.hpp"
#include "normalign/tune.hpp"
#include "terminal.hpp"

namespace normalign::cli {
namespace {

struct TuneArguments {
  InputArguments input;
  TuneOptions options;
  std::string output;
  Format format = Format::kTsv;
  RunArguments run;
};

void write_trials(std::ostream& out, Format format, const TuneResult& result) {
  const bool is_json = format == Format::kJson;
  for (std::size_t index = 0; index < result.trials.size(); ++index) {
    const Trial& trial = result.trials[index];
    const std::pair<const char*, std::string> fields[] = {
        {"min_match", std::to_string(trial.min_match)},
        {"band_width", std::to_string(trial.band_width)},
        {"min_weight", std::to_string(trial.min_weight)},
        {"bands", std::to_string(trial.bands)},
        {"cells", std::to_string(trial.cells)},
        {"seconds", fmt::format("{:.4f}", trial.seconds)},
        {"alignments", std::to_string(trial.alignments)},
        {"recall", fmt::format("{:.6f}", trial.recall)},
        {"reference", is_json ? '"' + result.reference + '"' : result.reference},
        {"recommended", result.recommended == index ? "true" : "false"}};
    std::string header;
    std::string row;
    for (const auto& [name, value] : fields) {
      header += fmt::format("\t{}", name);
      row += is_json ? fmt::format(",\"{}\":{}", name, value) : '\t' + value;
    }
    if (!is_json && index == 0) out << header.substr(1) << '\n';
    out << (is_json ? '{' + row.substr(1) + '}' : row.substr(1)) << '\n';
  }
}

void advise(const TuneArguments& arguments, const TuneResult& result) {
  if (result.reference != "exact") {
    print_message(
        "reference",
        fmt::format("the most sensitive setting, with {} alignments, so recall is an overestimate; "
                    "the exact search would take long, but --exact insists on it",
                    result.reference_alignments));
  }
  if (arguments.run.quiet) return;
  if (result.reference == "exact") {
    print_message("reference",
                  fmt::format("the exact search, with {} alignments", result.reference_alignments));
  }
  if (!result.recommended) {
    print_message("recommended", fmt::format("--exact, since no setting tried reaches recall {}",
                                             arguments.options.recall));
    return;
  }
  const Trial& trial = result.trials[*result.recommended];
  print_message("recommended",
                fmt::format("{}--min-match {} --band-width {} --min-weight {}",
                            arguments.options.local.fixed_bands ? "--fixed-bands " : "",
                            trial.min_match, trial.band_width, trial.min_weight));
}

void run_tune(const TuneArguments& arguments, const Paths& input_paths) {
  const Execution execution = arguments.run.execution();
  OutputFiles files(input_paths);
  std::ostream& out = files.open("--output", arguments.output);
  Inputs inputs = arguments.input.read(arguments.options.local.scoring, execution);
  const TuneResult result =
      tune(Index(std::move(inputs.targets)), inputs.queries, arguments.options, execution);
  write_trials(out, arguments.format, result);
  files.commit(out);
  advise(arguments, result);
}

Command make_tune_command() {
  const auto arguments = std::make_shared<TuneArguments>();
  Command command{"tune", "Measure time and recall over a grid of band parameters",
                  "normalign tune --min-match 9,11,13 --band-width 32,64 human.fa mouse.fa"};
  command.add("Input", arguments->input.options());
  command.add(options_of(arguments->options));
  command.add("Output", {output_option(arguments->output),
                         {arguments->format,
                          {{"tsv", Format::kTsv}, {"json", Format::kJson}},
                          {.name = "format", .letter = 'f', .help = "of the rows"}}});
  command.add(arguments->run.options());
  command.run = [arguments](const Paths& input_paths) { run_tune(*arguments, input_paths); };
  return command;
}

const bool tune_is_registered = register_command(3, make_tune_command);

}  // namespace
}  // namespace normalign::cli
