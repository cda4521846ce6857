#include "near_optimal_job.hpp"

#include <utility>

#include "normalign/error.hpp"
#include "normalign/subopt.hpp"

namespace normalign::cli {

void PairArguments::add_options(Command& command, OptionTable table) {
  command.add("Input", input.options());
  command.add(std::move(table));
  command.add(options_of(output, Format::kText));
  command.add(run.options());
}

OptionTable InitialArguments::options() {
  return {{path,
           {.name = "initial",
            .help = "measure from this aligned FASTA, whole or partial, not from the optimum",
            .is_input = true}},
          {empty,
           {.name = "empty-initial",
            .help = "measure from the empty alignment, so that k counts aligned pairs"}}};
}

void InitialArguments::check(const InputArguments& input) const {
  if (empty && !path.empty()) throw UsageError("--initial and --empty-initial exclude each other");
  if (path == kStandardStream && (input.target == path || input.query == path)) {
    throw UsageError("--initial and a sequence file cannot both be standard input");
  }
}

NearOptimalJob::NearOptimalJob(const PairArguments& arguments, Scoring& scoring, OutputFiles& files)
    : paths_(arguments.input),
      scoring_(scoring),
      execution_(arguments.run.execution()),
      output_(files, arguments.output, Format::kText),
      inputs_(paths_.read(scoring, execution_)) {
  // Pair by pair, a short record could be taken for the other alphabet.
  scoring.alphabet = inputs_.alphabet;
}

void NearOptimalJob::require_one_pair(std::string_view flag) const {
  const auto require_one = [flag](const std::string& path, const Sequences& records) {
    if (records.size() == 1) return;
    throw InputError(path + ": " + std::string(flag) + " needs one record, but there are " +
                     std::to_string(records.size()) + "; choose one with FILE:NAME:START-END");
  };
  require_one(paths_.target, inputs_.targets);
  require_one(paths_.query, inputs_.queries);
}

std::optional<AlignedRows> NearOptimalJob::read_initial(const InitialArguments& initial) const {
  if (initial.empty) return AlignedRows{};
  if (initial.path.empty()) return std::nullopt;
  require_one_pair("--initial");
  return read_initial_rows(initial.path, inputs_.targets.front(), inputs_.queries.front(),
                           scoring_);
}

void NearOptimalJob::for_each_pair(
    const std::function<void(const Sequence& target, const Sequence& query)>& run) {
  output_.begin(inputs_.targets, inputs_.queries, execution_);
  for (query_ = 0; query_ < inputs_.queries.size(); ++query_) {
    for (target_ = 0; target_ < inputs_.targets.size(); ++target_) {
      run(inputs_.targets[target_], inputs_.queries[query_]);
    }
  }
  output_.finish();
}

void NearOptimalJob::write(Alignment alignment, const Extras& extras) {
  alignment.target = target_;
  alignment.query = query_;
  output_.write(alignment, extras);
}

}  // namespace normalign::cli
