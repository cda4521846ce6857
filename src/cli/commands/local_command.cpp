#include <memory>

#include "cli/local_run.hpp"

namespace normalign::cli {
namespace {

Command make_command() {
  const auto arguments = std::make_shared<LocalArguments>();
  Command command;
  command.name = "local";
  command.summary = "Find all normalized local alignments above a threshold";
  command.example = "normalign local --soft-mask human.fa.gz mouse.fa.gz > out.paf";
  add_search_options(command, *arguments);
  add_result_options(command, *arguments);
  command.run = [arguments] {
    run_local(*arguments, [&](const detail::Comparison& comparison, const Execution& execution) {
      return comparison.is_self
                 ? local_self(comparison.targets, arguments->options, execution)
                 : local(comparison.targets, comparison.queries, arguments->options, execution);
    });
  };
  return command;
}

const bool registered = register_command(1, make_command);

}  // namespace
}  // namespace normalign::cli
