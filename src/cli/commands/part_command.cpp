#include <memory>

#include "cli/local_run.hpp"
#include "io/bytes/output_file.hpp"
#include "local/cluster/part_file.hpp"
#include "normalign/error.hpp"
#include "runtime/threads.hpp"

namespace normalign::cli {
namespace {

struct PartArguments : LocalArguments {
  std::optional<std::int64_t> part;
  std::optional<std::int64_t> parts;
};

void run_part(PartArguments& arguments) {
  if (*arguments.part > *arguments.parts)
    throw UsageError("--part: must be from 1 to the number of --parts");
  detail::OutputFile output(arguments.common.output, arguments.common.input_paths());
  const Execution execution = terminal_execution(arguments.common);
  const Inputs inputs = read_local_inputs(arguments, execution);
  detail::run_on_threads(execution, [&] {
    detail::Search search(comparison_of(arguments, inputs), arguments.options, execution);
    search.warn_of_flood();
    detail::write_part(output.stream(),
                       detail::make_part(search, {*arguments.part - 1, *arguments.parts}));
  });
  output.commit();
}

Command make_command() {
  const auto arguments = std::make_shared<PartArguments>();
  Command command;
  command.name = "part";
  command.summary = "Do one of N independent parts of a local search, for join";
  command.example = "normalign part a.fa b.fa --exact --part 7 --parts 100 -o 7.part";
  add_search_options(command, *arguments);
  command.add("Output",
              {required(integer_option("--part", arguments->part, {1}, "which part, from 1", "")),
               required(integer_option("--parts", arguments->parts, {1}, "how many there are", "")),
               output_option(arguments->common)});
  command.add("Running", run_options(arguments->common));
  command.run = [arguments] { run_part(*arguments); };
  return command;
}

const bool registered = register_command(10, make_command);

}  // namespace
}  // namespace normalign::cli
