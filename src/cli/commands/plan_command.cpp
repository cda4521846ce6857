#include <memory>

#include "local_run.hpp"
#include "normalign/parts.hpp"

namespace normalign::cli {
namespace {

void run_plan(const LocalArguments& arguments, const Paths& input_paths) {
  const Execution execution = arguments.run.execution();
  OutputFiles files(input_paths);
  std::ostream& out = files.open("--output", arguments.outputs.output);
  const Inputs inputs = arguments.read(execution);
  plan_parts(out, inputs.targets, arguments.queries_of(inputs), arguments.options, execution);
  files.commit(out);
}

Command make_plan_command() {
  const auto arguments = std::make_shared<LocalArguments>();
  Command command{"plan", "Do once what every part of a genome map would repeat",
                  "normalign plan a.fa b.fa --preset genome -o ab.plan"};
  arguments->add_search_options(command);
  command.add("Output", {output_option(arguments->outputs.output)});
  command.add(arguments->run.options());
  command.run = [arguments](const Paths& input_paths) { run_plan(*arguments, input_paths); };
  return command;
}

const bool plan_is_registered = register_command(10, make_plan_command);

}  // namespace
}  // namespace normalign::cli
