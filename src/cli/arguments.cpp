#include "arguments.hpp"

#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <future>
#include <vector>

#include "normalign/error.hpp"
#include "terminal.hpp"

namespace normalign::cli {
namespace {

constexpr std::uintmax_t kBytesWorthAThread = 400'000;

/// The query's warnings and errors still come after the target's.
void read_side_by_side(const std::string& target, const std::string& query,
                       const Execution& execution, Inputs& inputs) {
  std::atomic<bool> is_abandoned = false;
  std::vector<std::string> warnings;
  const Execution aside{
      .on_warning = [&](const std::string& message) { warnings.push_back(message); },
      .should_stop = [&] { return is_abandoned.load(); }};
  std::future<Sequences> queries = std::async([&] { return read_sequences(query, aside); });
  try {
    inputs.targets = read_sequences(target, execution);
  } catch (...) {
    is_abandoned = true;
    throw;
  }
  queries.wait();
  for (const std::string& message : warnings) {
    if (execution.on_warning) execution.on_warning(message);
  }
  inputs.queries = queries.get();
}

}  // namespace

OptionTable InputArguments::options(bool query_required) {
  return {{target,
           {.name = "TARGET",
            .help = "FASTA, FASTQ, GenBank, EMBL, 2bit or bare text, plain or gzipped; - for "
                    "standard input; FILE:NAME:START-END for a region",
            .required = true,
            .is_input = true}},
          {query,
           {.name = "QUERY",
            .help = query_required ? "likewise" : "likewise; without it, TARGET against itself",
            .required = query_required,
            .is_input = true}}};
}

Inputs InputArguments::read(const Scoring& scoring, const Execution& execution) const {
  if (target == kStandardStream && query == kStandardStream) {
    throw UsageError("TARGET and QUERY cannot both be standard input");
  }
  Inputs inputs;
  std::error_code ignored;
  if (execution.threads != 1 && std::filesystem::is_regular_file(query, ignored) &&
      std::filesystem::file_size(query, ignored) > kBytesWorthAThread) {
    read_side_by_side(target, query, execution, inputs);
  } else {
    inputs.targets = read_sequences(target, execution);
    if (!query.empty()) inputs.queries = read_sequences(query, execution);
  }
  try {
    inputs.alphabet = check_inputs(scoring, inputs.targets, inputs.queries, execution);
  } catch (const InputError& error) {
    throw InputError((query.empty() ? target : target + " and " + query) + ": " + error.what());
  }
  return inputs;
}

Option RunArguments::quiet_option() {
  return {quiet,
          {.name = "quiet",
           .letter = 'q',
           .help = "no hints, progress bar or warnings, unless the answer is incomplete",
           .group = "Running"}};
}

OptionTable RunArguments::options() {
  OptionTable table = options_of(chosen);
  table.push_back(quiet_option());
  return table;
}

Execution RunArguments::execution() const {
  validate(chosen);
  Execution execution = chosen;
  const auto print = [](const std::string& message) { print_message("warning", message); };
  if (quiet) {
    execution.on_incomplete = print;
  } else {
    execution.on_warning = print;
    if (isatty(STDERR_FILENO) != 0) execution.on_progress = show_progress;
  }
  return execution;
}

Option output_option(std::string& path) {
  path = kStandardStream;
  return {path,
          {.name = "output",
           .letter = 'o',
           .help = "gzipped if it ends in .gz",
           .default_text = "standard output"}};
}

}  // namespace normalign::cli
