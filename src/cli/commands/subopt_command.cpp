#include <utility>

#include "cli/near_optimal_job.hpp"
#include "normalign/subopt.hpp"

namespace normalign::cli {
namespace {

struct Arguments {
  CommonArguments common;
  InitialArguments initial;
  ListingArguments listing;
  SuboptOptions options;
};

void run(Arguments& arguments) {
  SuboptOptions& options = arguments.options;
  arguments.initial.check(arguments.common);
  options.all = arguments.listing.all;
  options.max_alignments = arguments.listing.limit();
  NearOptimalJob job(arguments.common, arguments.initial.path);
  options.scoring = arguments.common.scoring;
  options.initial = job.read_initial(arguments.initial);
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    for (KAlignment& each : subopt(target, query, options, job.execution())) {
      job.write(std::move(each.alignment), {{{"k", "td", each.k}}});
    }
  });
  job.finish();
}

Command make_command() {
  const auto arguments = std::make_shared<Arguments>();
  Command command{"subopt", "Find the best alignment at each trace distance from an initial one",
                  "normalign subopt a.fa b.fa --max-distance 20"};
  command.add("Input", input_options(arguments->common));
  command.add(
      "Search",
      {required(integer_option("--max-distance", arguments->options.max_distance, {},
                               "the greatest k: pairs in one alignment and not the other"))});
  command.add("Search", arguments->initial.options());
  command.add("Search",
              {switch_option("--local", arguments->options.local, "align substrings"),
               switch_option("--all", arguments->listing.all, "list every tie for each k"),
               arguments->listing.limit_option("the most that --all lists for each k")});
  add_shared_options(command, arguments->common);
  command.run = [arguments] { run(*arguments); };
  return command;
}

const bool registered = register_command(8, make_command);

}  // namespace
}  // namespace normalign::cli
