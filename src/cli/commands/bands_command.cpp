#include <fmt/core.h>

#include <memory>
#include <ostream>

#include "cli/local_options.hpp"
#include "io/bytes/output_file.hpp"
#include "io/write/format_writer.hpp"
#include "normalign/bands.hpp"

namespace normalign::cli {
namespace {

struct BandsArguments : LocalArguments {
  bool matches = false;
};

template <class Located>
std::string place_of(const Located& item, const Inputs& inputs) {
  return fmt::format("{}\t{}\t{}", detail::as_cell(inputs.targets[item.target].name),
                     detail::as_cell(inputs.queries[item.query].name),
                     static_cast<char>(item.strand));
}

void run_bands(BandsArguments& arguments) {
  detail::OutputFile output(arguments.common.output, arguments.common.input_paths());
  const Execution execution = terminal_execution(arguments.common);
  const Inputs inputs = read_local_inputs(arguments, execution);
  std::ostream& out = output.stream();
  constexpr const char* kSharedColumns =
      "target\tquery\tstrand\ttarget_start\ttarget_end\tquery_start\tquery_end";
  if (arguments.matches) {
    const std::vector<Match> matches =
        find_matches(inputs.targets, inputs.queries, arguments.options, execution);
    out << kSharedColumns << "\tlength\n";
    for (const Match& match : matches) {
      out << fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", place_of(match, inputs), match.target_start,
                         match.target_start + match.length, match.query_start,
                         match.query_start + match.length, match.length);
    }
  } else {
    const std::vector<Band> bands =
        find_bands(inputs.targets, inputs.queries, arguments.options, execution);
    out << kSharedColumns << "\tfirst_diagonal\tlast_diagonal\tweight\n";
    for (const Band& band : bands) {
      out << fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\n", place_of(band, inputs),
                         band.target_start, band.target_end, band.query_start, band.query_end,
                         band.first_diagonal, band.last_diagonal, band.weight);
    }
  }
  output.commit();
}

Command make_command() {
  const auto arguments = std::make_shared<BandsArguments>();
  LocalOptions& options = arguments->options;
  Command command;
  command.name = "bands";
  command.summary = "List the bands that local starts from, or the exact matches";
  command.example = "normalign bands --matches --min-match 20 human.fa mouse.fa";
  command.add("Input", input_options(arguments->common));
  command.add("What to find", {switch_option("--matches", arguments->matches,
                                             "list maximal exact matches, not bands")});
  command.add("What to find", problem_options(options));
  command.add("Scores", score_options(arguments->common, detail::Defaults::kNormalizedLocal));
  command.add("Search", band_options(options));
  command.add("Search", {fixed_bands_option(options), max_occurrences_option(options)});
  command.add("Output", {output_option(arguments->common)});
  command.add("Running", run_options(arguments->common));
  command.run = [arguments] { run_bands(*arguments); };
  return command;
}

const bool registered = register_command(2, make_command);

}  // namespace
}  // namespace normalign::cli
