#include <memory>

#include "local_run.hpp"

namespace normalign::cli {
namespace {

void run_local_search(LocalArguments& arguments, const Paths& input_paths) {
  run_local(arguments, input_paths,
            [&](const Sequences& targets, const Sequences* queries, const Execution& execution) {
              return queries != nullptr ? local(targets, *queries, arguments.options, execution)
                                        : local_self(targets, arguments.options, execution);
            });
}

Command make_local_command() {
  const auto arguments = std::make_shared<LocalArguments>();
  Command command{"local", "Find all normalized local alignments above a threshold",
                  "normalign local --soft-mask human.fa.gz mouse.fa.gz > out.paf"};
  arguments->add_search_options(command);
  arguments->add_result_options(command);
  command.run = [arguments](const Paths& input_paths) {
    run_local_search(*arguments, input_paths);
  };
  return command;
}

const bool local_is_registered = register_command(1, make_local_command);

}  // namespace
}  // namespace normalign::cli
