#include "cli/local_run.hpp"

#include <chrono>
#include <nlohmann/json.hpp>
#include <optional>
#include <ostream>

#include "io/bytes/output_file.hpp"
#include "normalign/error.hpp"
#include "normalign/plot.hpp"
#include "runtime/threads.hpp"

namespace normalign::cli {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

void write_stats(std::ostream& out, const LocalResult& result) {
  const LocalStats& stats = result.stats;
  nlohmann::ordered_json json;
  json["version"] = 1;
  json["search"] = stats.search;
  json["simd"] = stats.simd;
  json["threshold"] = stats.threshold.to_double();
  for (const auto& [name, value] : std::initializer_list<std::pair<const char*, std::int64_t>>{
           {"length_offset", stats.length_offset},
           {"threads", stats.threads},
           {"min_match", stats.min_match},
           {"band_width", stats.band_width},
           {"min_weight", stats.min_weight},
           {"max_occurrences", stats.max_occurrences},
           {"seeds", stats.seeds},
           {"skipped_seeds", stats.skipped_seeds},
           {"bands", stats.bands},
           {"cells", stats.cells},
           {"dinkelbach_iterations", stats.dinkelbach_iterations},
           {"alignments", std::ssize(result.alignments)}}) {
    json[name] = value;
  }
  for (const auto& [stage, seconds] : stats.seconds) json["seconds"][stage] = seconds;
  out << json.dump(2) << '\n';
}

std::string how_to_widen(const LocalArguments& arguments, const LocalStats& stats) {
  std::string advice = "no alignment is above the threshold of " + stats.threshold.to_string() +
                       "; to widen the search, lower --threshold or --length-offset";
  if (stats.search != "exact") advice += ", or use --exact or a lower --min-match";
  if (arguments.options.scoring.soft_mask) advice += ", or leave out --soft-mask";
  if (arguments.options.strand != Strands::kBoth) advice += ", or use --strand both";
  return arguments.options.best ? advice : advice + "; --best shows the best there is";
}

std::vector<Band> bands_for_report(const detail::Comparison& comparison,
                                   const LocalOptions& options, Execution execution) {
  execution.on_warning = nullptr;  // The search has said it all.
  std::vector<Band> bands;
  detail::run_on_threads(execution,
                         [&] { bands = detail::Search(comparison, options, execution).bands(); });
  return bands;
}

void require_distinct(std::initializer_list<std::pair<const char*, std::string>> outputs) {
  for (const auto* first = outputs.begin(); first != outputs.end(); ++first) {
    for (const auto* second = first + 1; second != outputs.end(); ++second) {
      if (first->second.empty() || first->second != second->second || first->second == "/dev/null")
        continue;
      throw UsageError(std::string(first->first) + " and " + second->first +
                       " would both write to " + first->second);
    }
  }
}

}  // namespace

detail::Comparison comparison_of(const LocalArguments& arguments, const Inputs& inputs) {
  const bool is_self = arguments.common.query.empty();
  return {inputs.targets, is_self ? inputs.targets : inputs.queries, is_self};
}

void run_local(LocalArguments& arguments, const LocalSolver& solve,
               const std::vector<std::string>& other_inputs) {
  const CommonArguments& common = arguments.common;
  require_distinct(
      {{"--output", common.output}, {"--report", arguments.report}, {"--stats", common.stats}});
  // Outputs are opened first, so that a bad path does not waste a long search.
  std::vector<std::string> protected_paths = common.input_paths();
  protected_paths.insert(protected_paths.end(), other_inputs.begin(), other_inputs.end());
  detail::OutputFile output(common.output, protected_paths);
  std::optional<detail::OutputFile> report;
  std::optional<detail::OutputFile> stats;
  if (!arguments.report.empty()) report.emplace(arguments.report, protected_paths);
  if (!common.stats.empty()) stats.emplace(common.stats, protected_paths);

  const Execution execution = terminal_execution(common);
  const Clock::time_point read_start = Clock::now();
  const Inputs inputs = read_local_inputs(arguments, execution);
  const double read_seconds = seconds_since(read_start);
  const detail::Comparison comparison = comparison_of(arguments, inputs);
  LocalResult result = solve(comparison, execution);
  if (result.alignments.empty() && arguments.options.max_alignments != 0 && execution.on_warning) {
    execution.on_warning(how_to_widen(arguments, result.stats));
  }

  const Clock::time_point write_start = Clock::now();
  write_alignments(output.stream(), common.format, result.alignments, comparison.targets,
                   comparison.queries);
  output.commit();
  result.stats.seconds.emplace(result.stats.seconds.begin(), "read", read_seconds);
  result.stats.seconds.emplace_back("write", seconds_since(write_start));
  if (report) {
    const std::vector<Band> bands =
        result.stats.search == "exact" ? std::vector<Band>()
                                       : bands_for_report(comparison, arguments.options, execution);
    write_report(report->stream(), result, bands, comparison.targets, comparison.queries);
    report->commit();
  }
  if (stats) {
    write_stats(stats->stream(), result);
    stats->commit();
  }
}

}  // namespace normalign::cli
