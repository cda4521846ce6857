#include <tbb/parallel_for.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "cli/common_options.hpp"
#include "global/align_pair.hpp"
#include "io/bytes/output_file.hpp"
#include "io/write/annotated_output.hpp"
#include "normalign/error.hpp"
#include "runtime/monitor.hpp"
#include "runtime/threads.hpp"

namespace normalign::cli {
namespace {

/// About how many alignments are held before they are written.
constexpr std::size_t kPairsPerBatch = 4096;

struct Arguments {
  CommonArguments common;
  GlobalOptions options;
};

/// Aligns every query with every target, under one set of scores.
class PairAligner {
 public:
  PairAligner(const Inputs& inputs, const GlobalOptions& options, const Execution& execution)
      : inputs_(inputs),
        options_(options),
        execution_(execution),
        model_(detail::make_score_model(options.scoring, detail::Defaults::kClassic, inputs.targets,
                                        inputs.queries)),
        monitor_(execution) {
    const auto pairs = std::ssize(inputs.targets) * std::ssize(inputs.queries);
    const int threads = detail::thread_count(execution);
    // FOGSAA's memory is checked for one search at a time.
    by_pair_ = threads > 1 && pairs >= threads && options.method != GlobalMethod::kFogsaa;
    per_pair_ = pairs == 1 ? execution
                           : Execution{.threads = by_pair_ ? 1 : threads, .simd = execution.simd};
    monitor_.begin_stage("aligning", pairs);
  }

  [[nodiscard]] bool shares_pairs_among_threads() const { return by_pair_; }

  /// Query by query, and for each the best target first.
  std::vector<GlobalResult> align(std::size_t first_query, std::size_t query_count) {
    const std::size_t targets = inputs_.targets.size();
    std::vector<GlobalResult> results(query_count * targets);
    const auto align_one = [&](std::size_t index) {
      const std::size_t target = index % targets;
      const std::size_t query = first_query + index / targets;
      results[index] = detail::align_pair(inputs_.targets[target], inputs_.queries[query], model_,
                                          options_, per_pair_);
      results[index].alignment.target = target;
      results[index].alignment.query = query;
      monitor_.advance(1);
    };
    if (by_pair_) {
      detail::run_on_threads(execution_,
                             [&] { tbb::parallel_for(std::size_t{0}, results.size(), align_one); });
    } else {
      for (std::size_t index = 0; index < results.size(); ++index) align_one(index);
    }
    std::sort(results.begin(), results.end(), [](const auto& left, const auto& right) {
      const Alignment& a = left.alignment;
      const Alignment& b = right.alignment;
      return std::tie(a.query, b.score, a.target) < std::tie(b.query, a.score, b.target);
    });
    return results;
  }

 private:
  const Inputs& inputs_;
  const GlobalOptions& options_;
  const Execution& execution_;
  Execution per_pair_;
  detail::ScoreModel model_;
  detail::Monitor monitor_;
  bool by_pair_ = false;
};

struct Totals {
  GlobalStats stats;
  std::int64_t pairs = 0;
  std::int64_t approximate = 0;

  void add(const GlobalResult& result) {
    stats.method = result.stats.method;
    stats.simd = result.stats.simd;
    stats.threads = result.stats.threads;
    stats.cells += result.stats.cells;
    stats.nodes += result.stats.nodes;
    stats.seconds += result.stats.seconds;
    ++pairs;
    if (result.approximate) ++approximate;
  }

  [[nodiscard]] nlohmann::ordered_json to_json() const {
    return {{"method", stats.method},  {"simd", stats.simd},   {"threads", stats.threads},
            {"pairs", pairs},          {"cells", stats.cells}, {"nodes", stats.nodes},
            {"seconds", stats.seconds}};
  }
};

void run(Arguments& arguments) {
  CommonArguments& common = arguments.common;
  GlobalOptions& options = arguments.options;
  detail::check_options(options);
  if (!common.stats.empty() && common.stats != "-" && common.stats == common.output) {
    throw UsageError("--stats: must not be the same file as --output");
  }
  const Execution execution = terminal_execution(common);
  detail::OutputFile output(common.output, common.input_paths());
  std::optional<detail::OutputFile> stats_file;
  if (!common.stats.empty()) stats_file.emplace(common.stats, common.input_paths());
  const Inputs inputs = read_inputs(common, execution);
  options.scoring = common.scoring;

  PairAligner aligner(inputs, options, execution);
  const auto writer =
      detail::make_writer(output.stream(), common.format, inputs.targets, inputs.queries);
  Totals totals;
  const std::size_t batch = kPairsPerBatch / std::max<std::size_t>(1, inputs.targets.size()) + 1;
  for (std::size_t query = 0; query < inputs.queries.size(); query += batch) {
    for (const GlobalResult& result :
         aligner.align(query, std::min(batch, inputs.queries.size() - query))) {
      detail::Annotations annotations;
      if (options.min_similarity) {
        annotations.fields.push_back({"approximate", "ap", result.approximate});
      }
      writer->write(result.alignment, annotations);
      totals.add(result);
    }
  }
  writer->finish();
  output.commit();
  if (totals.approximate > 0 && execution.on_warning) {
    execution.on_warning(std::to_string(totals.approximate) + " of " +
                         std::to_string(totals.pairs) +
                         " alignments fell below --min-similarity and may not be optimal");
  }
  if (stats_file) {
    if (aligner.shares_pairs_among_threads())
      totals.stats.threads = detail::thread_count(execution);
    stats_file->stream() << totals.to_json().dump(2) << '\n';
    stats_file->commit();
  }
}

Command make_command() {
  const auto arguments = std::make_shared<Arguments>();
  CommonArguments& common = arguments->common;
  Command command;
  command.name = "global";
  command.summary = "Find an optimal end-to-end alignment of each query with each target";
  command.example = "normalign global human.fa chimp.fa -f paf";
  command.add("Input", input_options(common));
  command.add("Scores", score_options(common, detail::Defaults::kClassic));
  command.add("Search",
              {choice_option<GlobalMethod>("--method", arguments->options.method,
                                           {{"auto", GlobalMethod::kAuto},
                                            {"nw", GlobalMethod::kNw},
                                            {"fogsaa", GlobalMethod::kFogsaa}},
                                           "exact algorithm"),
               decimal_option("--min-similarity", arguments->options.min_similarity,
                              "with fogsaa, settle for an approximate alignment of a pair less "
                              "similar than this (0 to 1)",
                              "off")});
  command.add("Output", {output_option(common), format_option(common), stats_option(common)});
  command.add("Running", run_options(common));
  command.run = [arguments] { run(*arguments); };
  return command;
}

const bool registered = register_command(5, make_command);

}  // namespace
}  // namespace normalign::cli
