#include <memory>

#include "near_optimal_job.hpp"
#include "normalign/blocks.hpp"

namespace normalign::cli {
namespace {

struct BlocksArguments : PairArguments {
  BlocksOptions options;
};

void run_blocks(BlocksArguments& arguments, const Paths& input_paths) {
  OutputFiles files(input_paths);
  NearOptimalJob job(arguments, arguments.options.scoring, files);
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    const BlocksResult result = blocks(target, query, arguments.options, job.execution());
    for (std::size_t layer = 0; layer < result.layers.size(); ++layer) {
      job.write(result.layers[layer].alignment, extras_of(result, layer));
    }
  });
}

Command make_blocks_command() {
  const auto arguments = std::make_shared<BlocksArguments>();
  Command command{"blocks", "Find the alignment with the longest blocks at each near-best score",
                  "normalign blocks a.fa b.fa --slack 5"};
  arguments->add_options(command, options_of(arguments->options));
  command.run = [arguments](const Paths& input_paths) { run_blocks(*arguments, input_paths); };
  return command;
}

const bool blocks_is_registered = register_command(7, make_blocks_command);

}  // namespace
}  // namespace normalign::cli
