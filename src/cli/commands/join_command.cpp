#include <memory>

#include "cli/local_run.hpp"
#include "local/cluster/part_file.hpp"
#include "runtime/threads.hpp"

namespace normalign::cli {
namespace {

struct JoinArguments : LocalArguments {
  std::string list;
};

void run_join(JoinArguments& arguments) {
  std::vector<std::string> parts;
  detail::LineReader lines(arguments.list);
  for (std::string_view line; lines.next(line);) {
    if (!line.empty()) parts.emplace_back(line);
  }
  if (parts.empty()) lines.fail("the list names no part");
  std::vector<std::string> inputs = parts;
  inputs.push_back(arguments.list);
  const auto solve = [&](const detail::Comparison& comparison, const Execution& execution) {
    LocalResult result;
    detail::run_on_threads(execution, [&] {
      detail::Search search(comparison, arguments.options, execution);
      result = search.solve(detail::join_parts(search, parts));
    });
    return result;
  };
  run_local(arguments, solve, inputs);
}

Command make_command() {
  const auto arguments = std::make_shared<JoinArguments>();
  Command command;
  command.name = "join";
  command.summary = "Finish a local search from the files that part wrote";
  command.example = "ls *.part | normalign join a.fa b.fa --exact --parts-from - > out.paf";
  add_search_options(command, *arguments);
  command.add("Input", {required(text_option("--parts-from", "FILE", arguments->list,
                                             "the parts' paths, one a line"))});
  add_result_options(command, *arguments);
  command.run = [arguments] { run_join(*arguments); };
  return command;
}

const bool registered = register_command(11, make_command);

}  // namespace
}  // namespace normalign::cli
