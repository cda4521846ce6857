#include "local_run.hpp"

#include <chrono>

#include "terminal.hpp"

namespace normalign::cli {

void LocalArguments::add_search_options(Command& command, bool query_required) {
  command.add("Input", input.options(query_required));
  command.add(options_of(options));
}

void LocalArguments::add_result_options(Command& command) {
  outputs.output = kStandardStream;
  command.add(options_of(outputs));
  command.add(run.options());
}

Inputs LocalArguments::read(const Execution& execution) const {
  validate(options);
  Scoring checked = options.scoring;
  // A seed mask already heeds lower case, so there is no hint to give about it.
  checked.soft_mask |= options.preset == Preset::kGenome || options.seed_mask != SeedMask::kNone;
  return input.read(checked, execution);
}

const Sequences* LocalArguments::queries_of(const Inputs& inputs) const {
  return input.query.empty() ? nullptr : &inputs.queries;
}

void run_local(LocalArguments& arguments, const Paths& input_paths, const LocalSolver& solve) {
  const Execution execution = arguments.run.execution();
  const InputArguments& input = arguments.input;
  arguments.outputs.target_source = input.target;
  arguments.outputs.query_source = input.query.empty() ? input.target : input.query;
  LocalWriter writer(arguments.outputs, arguments.options, input_paths);
  const auto start = std::chrono::steady_clock::now();
  const Inputs inputs = arguments.read(execution);
  writer.prepare(inputs.targets, execution);
  const std::chrono::duration<double> reading = std::chrono::steady_clock::now() - start;
  const Sequences* const queries = arguments.queries_of(inputs);
  LocalResult result = solve(inputs.targets, queries, execution);
  result.stats.seconds.emplace(result.stats.seconds.begin(), "read", reading.count());
  if (!result.stats.flags.empty() && !arguments.run.quiet)
    print_message("preset", result.stats.flags);
  writer.write(result, inputs.targets, queries != nullptr ? *queries : inputs.targets, execution);
}

}  // namespace normalign::cli
