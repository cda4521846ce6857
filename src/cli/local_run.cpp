#include "local_run.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>

#include "normalign/error.hpp"
#include "normalign/genomes.hpp"
#include "terminal.hpp"

namespace normalign::cli {
namespace {

std::string describe_genome(const Summary& summary) {
  if (!summary.ani()) return "nothing is aligned";
  std::string text =
      fmt::format("ANI {:.2f}% over {:.1f}% of the target and {:.1f}% of the query", *summary.ani(),
                  summary.target_percent_aligned(), summary.query_percent_aligned());
  if (const std::optional<Differences>& counts = summary.differences) {
    text += fmt::format("; substitutions {}, small indels {}, structural differences {}",
                        counts->substitutions, counts->small_indels,
                        counts->deletions + counts->insertions + counts->duplications +
                            counts->inversions + counts->replacements + counts->translocations);
  }
  return text;
}

std::string describe_genomes(const std::vector<Summary>& summaries) {
  std::vector<double> identities;
  std::vector<double> shares;
  for (const Summary& each : summaries) {
    if (each.ani()) identities.push_back(*each.ani());
    shares.push_back(each.target_percent_aligned());
  }
  if (identities.empty()) return "nothing is aligned";
  return fmt::format("{} genomes, ANI {:.2f} to {:.2f}% over {:.1f} to {:.1f}% of the target",
                     summaries.size(), std::ranges::min(identities), std::ranges::max(identities),
                     std::ranges::min(shares), std::ranges::max(shares));
}

/// A person who waits for a map of two genomes is told how alike they are.
void prepare_for_terminal(LocalArguments& arguments) {
  arguments.outputs.keep_summaries = arguments.options.preset == Preset::kGenome &&
                                     !arguments.input.query.empty() && !arguments.run.quiet &&
                                     isatty(STDERR_FILENO) != 0;
  if (arguments.outputs.output == kStandardStream) note_results_on_standard_output();
}

void print_closing_line(const LocalArguments& arguments, const std::vector<Summary>& summaries) {
  if (!arguments.outputs.keep_summaries) return;
  print_message("summary", summaries.size() == 1 ? describe_genome(summaries.front())
                                                 : describe_genomes(summaries));
}

}  // namespace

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
  checked.soft_mask |= options.preset == Preset::kGenome ||
                       options.preset == Preset::kDuplications ||
                       options.seed_mask != SeedMask::kNone;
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
  prepare_for_terminal(arguments);
  LocalWriter writer(arguments.outputs, arguments.options, input_paths);
  const auto start = std::chrono::steady_clock::now();
  const Inputs inputs = arguments.read(execution);
  writer.prepare(inputs.targets, execution);
  const std::chrono::duration<double> reading = std::chrono::steady_clock::now() - start;
  const Sequences* const queries = arguments.queries_of(inputs);
  // Never freed: the process ends next, and freeing two mammals' alignments takes half a minute.
  static LocalResult* kept = nullptr;
  LocalResult& result = *(kept = new LocalResult(solve(inputs.targets, queries, execution)));
  result.stats.seconds.emplace(result.stats.seconds.begin(), "read", reading.count());
  if (!result.stats.flags.empty() && !arguments.run.quiet)
    print_message("preset", result.stats.flags);
  writer.write(result, inputs.targets, queries != nullptr ? *queries : inputs.targets, execution);
  print_closing_line(arguments, writer.summaries());
}

void run_local_on_genomes(LocalArguments& arguments, const Paths& queries, bool by_name,
                          const Paths& input_paths) {
  const Execution execution = arguments.run.execution();
  const std::string& target = arguments.input.target;
  validate(arguments.options);
  if (std::ranges::count(queries, kStandardStream) + (target == kStandardStream ? 1 : 0) > 1) {
    throw UsageError("only one of TARGET and the QUERY files can be standard input");
  }
  prepare_for_terminal(arguments);
  LocalWriter writer(arguments.outputs, arguments.options, input_paths);
  std::vector<Genome> genomes = by_name ? std::vector<Genome>() : genomes_of_files(queries);
  const Index index(read_sequences(target, execution));
  writer.begin_genomes(index.targets(), execution);
  if (by_name) genomes = genomes_by_name(queries, {}, execution);
  const auto write = [&](const Genome& genome, const Sequences& records, LocalResult& result) {
    clear_progress();
    if (!result.stats.flags.empty() && !arguments.run.quiet) {
      print_message("preset", genome.name + ": " + result.stats.flags);
    }
    writer.write_genome(genome.name, result, records);
  };
  local_each(index, genomes, arguments.options, write, execution);
  clear_progress();
  writer.finish_genomes();
  print_closing_line(arguments, writer.summaries());
}

}  // namespace normalign::cli
