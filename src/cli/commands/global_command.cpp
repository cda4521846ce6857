#include <memory>

#include "near_optimal_job.hpp"
#include "normalign/global.hpp"

namespace normalign::cli {
namespace {

struct GlobalArguments : PairArguments {
  GlobalOptions options;
  std::string stats;
};

void run_global(const GlobalArguments& arguments, const Paths& input_paths) {
  const GlobalOptions& options = arguments.options;
  validate(options);
  const Execution execution = arguments.run.execution();
  OutputFiles files(input_paths);
  AlignmentOutput output(files, arguments.output, Format::kText);
  std::ostream* const stats_file =
      arguments.stats.empty() ? nullptr : &files.open("--stats", arguments.stats, true);
  const Inputs inputs = arguments.input.read(options.scoring, execution);

  output.begin(inputs.targets, inputs.queries, execution);
  const auto write = [&](const GlobalResult& result) {
    output.write(result.alignment, extras_of(result, options));
  };
  const GlobalStats stats = global_all(inputs.targets, inputs.queries, write, options, execution);
  output.finish();
  if (stats_file == nullptr) return;
  write_stats(*stats_file, stats);
  files.commit(*stats_file);
}

Command make_global_command() {
  const auto arguments = std::make_shared<GlobalArguments>();
  Command command{"global", "Find an optimal end-to-end alignment of each query with each target",
                  "normalign global human.fa chimp.fa -f paf"};
  arguments->add_options(command, options_of(arguments->options));
  command.add("Output", {{arguments->stats,
                          {.name = "stats", .help = "write work counts and timings as JSON"}}});
  command.run = [arguments](const Paths& input_paths) { run_global(*arguments, input_paths); };
  return command;
}

const bool global_is_registered = register_command(5, make_global_command);

}  // namespace
}  // namespace normalign::cli
