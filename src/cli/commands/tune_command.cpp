#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <ostream>

#include "cli/local_options.hpp"
#include "cli/terminal.hpp"
#include "io/bytes/output_file.hpp"
#include "normalign/tune.hpp"

namespace normalign::cli {
namespace {

struct TuneArguments : LocalArguments {
  TuneOptions grid;
  Decimal recall = 1;
  Format format = Format::kTsv;
};

Option list_option(std::string names, std::vector<std::int64_t>& values, IntegerRange range,
                   std::string help, std::string default_text) {
  const auto add_values = [&values, range](const std::string& text) {
    for (std::size_t start = 0; start <= text.size();) {
      const std::size_t comma = std::min(text.find(',', start), text.size());
      values.push_back(parse_integer(text.substr(start, comma - start), range));
      start = comma + 1;
    }
  };
  return {std::move(names), "N,...", std::move(help), std::move(default_text), add_values};
}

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
  if (result.reference == "exact") {
    print_message("reference",
                  fmt::format("the exact search, with {} alignments", result.reference_alignments));
  } else {
    print_message(
        "reference",
        fmt::format("the most sensitive setting, with {} alignments, so recall is an overestimate; "
                    "the exact search would take long, but --exact insists on it",
                    result.reference_alignments));
  }
  if (!result.recommended) {
    print_message("recommended", fmt::format("--exact, since no setting tried reaches recall {}",
                                             arguments.recall.to_string()));
    return;
  }
  const Trial& trial = result.trials[*result.recommended];
  print_message("recommended", fmt::format("{}--min-match {} --band-width {} --min-weight {}",
                                           arguments.options.fixed_bands ? "--fixed-bands " : "",
                                           trial.min_match, trial.band_width, trial.min_weight));
}

void run_tune(TuneArguments& arguments) {
  detail::OutputFile output(arguments.common.output, arguments.common.input_paths());
  const Execution execution = terminal_execution(arguments.common);
  const Inputs inputs = read_local_inputs(arguments, execution);
  TuneOptions& grid = arguments.grid;
  const bool insists_on_exact = grid.local.exact;
  grid.local = arguments.options;
  grid.local.exact = insists_on_exact;
  grid.recall = arguments.recall.to_double();
  const TuneResult result = tune(inputs.targets, inputs.queries, grid, execution);
  write_trials(output.stream(), arguments.format, result);
  output.commit();
  if (!arguments.common.quiet) advise(arguments, result);
}

Command make_command() {
  const auto arguments = std::make_shared<TuneArguments>();
  TuneOptions& grid = arguments->grid;
  Command command;
  command.name = "tune";
  command.summary = "Measure time and recall over a grid of band parameters";
  command.example = "normalign tune --min-match 9,11,13 --band-width 32,64 human.fa mouse.fa";
  command.add("Input", input_options(arguments->common));
  command.add(
      "Grid",
      {list_option("--min-match", grid.min_match, {1}, "shortest seeds", "around the default"),
       list_option("--band-width", grid.band_width, {1}, "band widths", "around the default"),
       list_option("--min-weight", grid.min_weight, {}, "seed bases a band needs", "as for local"),
       fixed_bands_option(arguments->options), max_occurrences_option(arguments->options),
       decimal_option("--recall", arguments->recall, "what the recommended flags must reach"),
       switch_option("--exact", grid.local.exact,
                     "judge by the exact search, however long it takes")});
  command.add("What to find", problem_options(arguments->options));
  command.add("Scores", score_options(arguments->common, detail::Defaults::kNormalizedLocal));
  command.add("Output", {output_option(arguments->common),
                         choice_option<Format>("-f,--format", arguments->format,
                                               {{"tsv", Format::kTsv}, {"json", Format::kJson}},
                                               "of the rows")});
  command.add("Running", run_options(arguments->common));
  command.run = [arguments] { run_tune(*arguments); };
  return command;
}

const bool registered = register_command(3, make_command);

}  // namespace
}  // namespace normalign::cli
