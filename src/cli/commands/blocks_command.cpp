#include <cmath>

#include "cli/near_optimal_job.hpp"
#include "normalign/blocks.hpp"

namespace normalign::cli {
namespace {

struct Arguments {
  CommonArguments common;
  BlocksOptions options;
};

/// The text format shortens a double, but prints a Decimal in full.
detail::Field omega_field(double omega) {
  constexpr double kLargestDecimal = 9e12;
  if (omega >= kLargestDecimal || omega != std::floor(omega)) return {"omega", "om", omega};
  return {"omega", "om",
          Decimal::from_millionths(static_cast<std::int64_t>(omega) * Decimal::kMillion)};
}

void run(Arguments& arguments) {
  NearOptimalJob job(arguments.common);
  arguments.options.scoring = arguments.common.scoring;
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    const BlocksResult result = blocks(target, query, arguments.options, job.execution());
    for (const Layer& layer : result.layers) {
      std::string marks;
      for (const Block& block : layer.blocks) marks.append(block.length, block.kind);
      job.write(layer.alignment, {{{"layer", "ly", layer.layer},
                                   omega_field(layer.omega),
                                   {"count", "ct", layer.count},
                                   {"winner", "wn", &layer == &result.layers[result.winner]}},
                                  {{"blocks", marks}}});
    }
  });
  job.finish();
}

Command make_command() {
  const auto arguments = std::make_shared<Arguments>();
  BlocksOptions& options = arguments->options;
  Command command{"blocks", "Find the alignment with the longest blocks at each near-best score",
                  "normalign blocks a.fa b.fa --slack 5"};
  Option tau = decimal_option(
      "--tau", options.tau, "the column score that separates the kinds of block; may be negative");
  tau.value_name = "SCORE";  // An X is never negative.
  tau.set = [&options](const std::string& text) { options.tau = Decimal::parse(text); };
  command.add("Input", input_options(arguments->common));
  command.add("Search", {required(decimal_option("--slack", options.slack,
                                                 "how far below the optimum a score may be")),
                         tau,
                         decimal_option("--psi", options.psi,
                                        "omega is the sum of the block lengths to this power")});
  add_shared_options(command, arguments->common);
  command.run = [arguments] { run(*arguments); };
  return command;
}

const bool registered = register_command(7, make_command);

}  // namespace
}  // namespace normalign::cli
