#include <fmt/format.h>

#include <memory>
#include <ostream>

#include "local_run.hpp"
#include "normalign/bands.hpp"

namespace normalign::cli {
namespace {

struct BandsArguments : LocalArguments {
  bool matches = false;
};

template <class Located>
std::string place_of(const Located& item, const Inputs& inputs) {
  return fmt::format("{}\t{}\t{}", tsv_cell(inputs.targets[item.target].name),
                     tsv_cell(inputs.queries[item.query].name), static_cast<char>(item.strand));
}

void run_bands(const BandsArguments& arguments, const Paths& input_paths) {
  const Execution execution = arguments.run.execution();
  OutputFiles files(input_paths);
  std::ostream& out = files.open("--output", arguments.outputs.output);
  const Inputs inputs = arguments.read(execution);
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
  files.commit(out);
}

Command make_bands_command() {
  const auto arguments = std::make_shared<BandsArguments>();
  Command command{"bands", "List the bands that local starts from, or the exact matches",
                  "normalign bands --matches --min-match 20 human.fa mouse.fa"};
  arguments->add_search_options(command, true);
  command.add(
      "What to find",
      {{arguments->matches, {.name = "matches", .help = "list maximal exact matches, not bands"}}});
  command.add("Output", {output_option(arguments->outputs.output)});
  command.add(arguments->run.options());
  command.run = [arguments](const Paths& input_paths) { run_bands(*arguments, input_paths); };
  return command;
}

const bool bands_is_registered = register_command(2, make_bands_command);

}  // namespace
}  // namespace normalign::cli
