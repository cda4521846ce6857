#include <algorithm>
#include <memory>

#include "local_run.hpp"
#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

struct LocalCommandArguments : LocalArguments {
  Paths more_queries;
  bool per_genome = false;
};

void run_local_search(LocalCommandArguments& arguments, Paths input_paths) {
  if (arguments.per_genome || !arguments.more_queries.empty()) {
    if (arguments.input.query.empty()) throw UsageError("--per-genome needs a QUERY");
    Paths queries = arguments.more_queries;
    input_paths.insert(input_paths.end(), queries.begin(), queries.end());
    queries.insert(queries.begin(), arguments.input.query);
    return run_local_on_genomes(arguments, queries, arguments.per_genome, input_paths);
  }
  run_local(arguments, input_paths,
            [&](const Sequences& targets, const Sequences* queries, const Execution& execution) {
              return queries != nullptr ? local(targets, *queries, arguments.options, execution)
                                        : local_self(targets, arguments.options, execution);
            });
}

Command make_local_command() {
  const auto arguments = std::make_shared<LocalCommandArguments>();
  Command command{"local", "Find all normalized local alignments above a threshold",
                  "normalign local --soft-mask human.fa.gz mouse.fa.gz > out.paf"};
  arguments->add_search_options(command);
  command.more_inputs = &arguments->more_queries;
  std::ranges::find(command.options, "QUERY", &Option::name)->help =
      "likewise, a file a genome; if none, TARGET against itself";
  command.add(
      "Input",
      {{arguments->per_genome,
        {.name = "per-genome", .help = "group query records by sample#haplotype#contig names"}}});
  arguments->add_result_options(command);
  command.run = [arguments](const Paths& input_paths) {
    run_local_search(*arguments, input_paths);
  };
  return command;
}

const bool local_is_registered = register_command(1, make_local_command);

}  // namespace
}  // namespace normalign::cli
