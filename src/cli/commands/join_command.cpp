#include <memory>

#include "local_run.hpp"
#include "normalign/parts.hpp"

namespace normalign::cli {
namespace {

struct JoinArguments : LocalArguments {
  std::string list;
};

void run_join(JoinArguments& arguments, Paths input_paths) {
  const Paths parts = read_part_list(arguments.list);
  input_paths.insert(input_paths.end(), parts.begin(), parts.end());
  run_local(arguments, input_paths,
            [&](const Sequences& targets, const Sequences* queries, const Execution& execution) {
              return join_parts(parts, targets, queries, arguments.options, execution);
            });
}

Command make_join_command() {
  const auto arguments = std::make_shared<JoinArguments>();
  Command command{"join", "Finish a local search from the files that part wrote",
                  "ls *.part | normalign join a.fa b.fa --exact --parts-from - > out.paf"};
  arguments->add_search_options(command);
  command.add("Input", {{arguments->list,
                         {.name = "parts-from",
                          .help = "the parts' paths, one a line",
                          .required = true,
                          .is_input = true}}});
  arguments->add_result_options(command);
  command.run = [arguments](const Paths& input_paths) { run_join(*arguments, input_paths); };
  return command;
}

const bool join_is_registered = register_command(12, make_join_command);

}  // namespace
}  // namespace normalign::cli
