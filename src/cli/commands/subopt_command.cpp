#include <memory>

#include "near_optimal_job.hpp"
#include "normalign/subopt.hpp"

namespace normalign::cli {
namespace {

struct SuboptArguments : PairArguments {
  InitialArguments initial;
  SuboptOptions options;
};

void run_subopt(SuboptArguments& arguments, const Paths& input_paths) {
  SuboptOptions& options = arguments.options;
  arguments.initial.check(arguments.input);
  OutputFiles files(input_paths);
  NearOptimalJob job(arguments, options.scoring, files);
  options.initial = job.read_initial(arguments.initial);
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    for (const KAlignment& each : subopt(target, query, options, job.execution())) {
      job.write(each.alignment, extras_of(each));
    }
  });
}

Command make_subopt_command() {
  const auto arguments = std::make_shared<SuboptArguments>();
  Command command{"subopt", "Find the best alignment at each trace distance from an initial one",
                  "normalign subopt a.fa b.fa --max-distance 20"};
  arguments->add_options(command, options_of(arguments->options));
  command.add("Search", arguments->initial.options());
  command.run = [arguments](const Paths& input_paths) { run_subopt(*arguments, input_paths); };
  return command;
}

const bool subopt_is_registered = register_command(8, make_subopt_command);

}  // namespace
}  // namespace normalign::cli
