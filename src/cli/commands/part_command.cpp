#include <memory>

#include "local_run.hpp"
#include "normalign/error.hpp"
#include "normalign/parts.hpp"

namespace normalign::cli {
namespace {

struct PartArguments : LocalArguments {
  std::int64_t part = 0;
  std::int64_t parts = 0;
  std::string plan;
};

void run_part(const PartArguments& arguments, const Paths& input_paths) {
  if (arguments.part > arguments.parts) {
    throw UsageError("--part: must be from 1 to the number of --parts");
  }
  const Execution execution = arguments.run.execution();
  OutputFiles files(input_paths);
  std::ostream& out = files.open("--output", arguments.outputs.output);
  const Inputs inputs = arguments.read(execution);
  const Sequences* const queries = arguments.queries_of(inputs);
  if (arguments.plan.empty()) {
    search_part(out, arguments.part, arguments.parts, inputs.targets, queries, arguments.options,
                execution);
  } else {
    search_planned_part(out, arguments.plan, arguments.part, arguments.parts, inputs.targets,
                        queries, arguments.options, execution);
  }
  files.commit(out);
}

Command make_part_command() {
  const auto arguments = std::make_shared<PartArguments>();
  Command command{"part", "Do one of N independent parts of a local search, for join",
                  "normalign part a.fa b.fa --exact --part 7 --parts 100 -o 7.part"};
  arguments->add_search_options(command);
  command.add(
      "Input",
      {{arguments->plan,
        {.name = "plan", .help = "the file that normalign plan wrote, if any", .is_input = true}}});
  command.add("Output",
              {{arguments->part,
                {.name = "part", .help = "which part, from 1", .least = 1, .required = true}},
               {arguments->parts,
                {.name = "parts", .help = "how many there are", .least = 1, .required = true}},
               output_option(arguments->outputs.output)});
  command.add(arguments->run.options());
  command.run = [arguments](const Paths& input_paths) { run_part(*arguments, input_paths); };
  return command;
}

const bool part_is_registered = register_command(11, make_part_command);

}  // namespace
}  // namespace normalign::cli
