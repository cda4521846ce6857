#include "cli/near_optimal_job.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "io/read/aligned_fasta.hpp"
#include "normalign/error.hpp"
#include "suboptimal/trace.hpp"

namespace normalign::cli {
namespace {

std::vector<std::string> paths_of(const CommonArguments& arguments, const std::string& initial) {
  std::vector<std::string> paths = arguments.input_paths();
  if (!initial.empty()) paths.push_back(initial);
  return paths;
}

/// By name where that tells them apart, and else by order.
AlignedRows pick_rows(const Sequences& rows, const Sequence& target, const Sequence& query) {
  const auto named = [&rows](const Sequence& sequence) {
    return std::find_if(rows.begin(), rows.end(),
                        [&](const Sequence& row) { return row.name == sequence.name; });
  };
  const auto of_target = named(target);
  const auto of_query = named(query);
  if (of_target != rows.end() && of_query != rows.end() && of_target != of_query) {
    return {of_target->residues, of_query->residues};
  }
  if (rows.size() != 2) {
    throw InputError("expected two rows, or rows named '" + target.name + "' and '" + query.name +
                     "', but found " + std::to_string(rows.size()));
  }
  return {rows[0].residues, rows[1].residues};
}

}  // namespace

void add_shared_options(Command& command, CommonArguments& arguments,
                        std::vector<Option> more_output) {
  command.add("Scores", score_options(arguments, detail::Defaults::kClassic));
  command.add("Output", {output_option(arguments), format_option(arguments)});
  command.add("Output", std::move(more_output));
  command.add("Running", run_options(arguments));
}

Option ListingArguments::limit_option(std::string help) {
  return integer_option("--max-alignments", max_alignments,
                        {1, std::numeric_limits<std::int64_t>::max()}, std::move(help),
                        std::to_string(kDefaultLimit));
}

std::int64_t ListingArguments::limit() const {
  if (max_alignments && !all) throw UsageError("--max-alignments needs --all");
  return max_alignments.value_or(kDefaultLimit);
}

std::vector<Option> InitialArguments::options() {
  return {text_option("--initial", "FILE", path,
                      "measure from this aligned FASTA, whole or partial, not from the optimum"),
          switch_option("--empty-initial", empty,
                        "measure from the empty alignment, so that k counts aligned pairs")};
}

void InitialArguments::check(const CommonArguments& common) const {
  if (empty && !path.empty()) throw UsageError("--initial and --empty-initial exclude each other");
  if (path == "-" && (common.target == "-" || common.query == "-")) {
    throw UsageError("--initial and a sequence file cannot both be standard input");
  }
}

NearOptimalJob::NearOptimalJob(CommonArguments& arguments, const std::string& initial_path)
    : arguments_(arguments),
      execution_(terminal_execution(arguments)),
      input_paths_(paths_of(arguments, initial_path)),
      output_(arguments.output, input_paths_),
      inputs_(read_inputs(arguments, execution_)) {
  // Pair by pair, a short record could be taken for the other alphabet, and a bad letter would be
  // found only after some output.
  arguments.scoring.alphabet = make_score_model(arguments.scoring, detail::Defaults::kClassic,
                                                inputs_.targets, inputs_.queries)
                                   .alphabet;
}

void NearOptimalJob::require_one_pair(std::string_view flag) const {
  const auto require_one = [flag](const std::string& path, const Sequences& records) {
    if (records.size() == 1) return;
    throw InputError(path + ": " + std::string(flag) + " needs one record, but there are " +
                     std::to_string(records.size()) + "; choose one with FILE:NAME:START-END");
  };
  require_one(arguments_.target, inputs_.targets);
  require_one(arguments_.query, inputs_.queries);
}

std::optional<AlignedRows> NearOptimalJob::read_initial(const InitialArguments& initial) const {
  if (initial.empty) return AlignedRows{};
  if (initial.path.empty()) return std::nullopt;
  require_one_pair("--initial");
  const Sequence& target = inputs_.targets.front();
  const Sequence& query = inputs_.queries.front();
  const Sequences rows = detail::read_aligned_fasta(initial.path);
  try {
    AlignedRows picked = pick_rows(rows, target, query);
    // Checked here, where the file's name is known.
    detail::suboptimal::pairs_of(picked, target, query, arguments_.scoring.alphabet);
    return picked;
  } catch (const InputError& error) {
    throw InputError(initial.path + ": " + error.what());
  }
}

void NearOptimalJob::for_each_pair(
    const std::function<void(const Sequence& target, const Sequence& query)>& run) {
  for (query_ = 0; query_ < inputs_.queries.size(); ++query_) {
    for (target_ = 0; target_ < inputs_.targets.size(); ++target_) {
      run(inputs_.targets[target_], inputs_.queries[query_]);
    }
  }
}

void NearOptimalJob::write(Alignment alignment, const detail::Annotations& annotations) {
  alignment.target = target_;
  alignment.query = query_;
  writer().write(alignment, annotations);
}

void NearOptimalJob::finish() {
  writer().finish();
  output_.commit();
}

detail::AlignmentWriter& NearOptimalJob::writer() {
  if (!writer_) {
    writer_ =
        detail::make_writer(output_.stream(), arguments_.format, inputs_.targets, inputs_.queries);
  }
  return *writer_;
}

}  // namespace normalign::cli
