#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <ostream>
#include <utility>

#include "cli/near_optimal_job.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/error.hpp"
#include "report/heat_map.hpp"
#include "runtime/memory.hpp"

namespace normalign::cli {
namespace {

struct Pair {
  const Sequence& target;
  const Sequence& query;
  const EnsembleResult& result;
};

void write_pairs(std::ostream& out, const Pair& pair) {
  for (const PairProbability& each : pair.result.pairs) {
    out << fmt::format("{}\t{}\t{}\t{}\t{:.9g}\n", pair.target.name, pair.query.name,
                       each.target_position, each.query_position, each.probability);
  }
}

void write_entropy(std::ostream& out, const Pair& pair) {
  const auto write = [&](const char* role, const Sequence& sequence,
                         const std::vector<double>& entropy) {
    for (std::int64_t index = 0; index < std::ssize(entropy); ++index) {
      out << fmt::format("{}\t{}\t{}\t{}\t{}\t{:.9f}\n", pair.target.name, pair.query.name, role,
                         sequence.residues_before + index, sequence.residues[index],
                         entropy[index]);
    }
  };
  write("target", pair.target, pair.result.target_entropy);
  write("query", pair.query, pair.result.query_entropy);
}

void write_density(std::ostream& out, const Pair& pair) {
  for (std::size_t k = 0; k < pair.result.density.size(); ++k) {
    out << fmt::format("{}\t{}\t{}\t{:.9g}\n", pair.target.name, pair.query.name, k,
                       pair.result.density[k]);
  }
}

void write_heat_map(std::ostream& out, const Pair& pair) {
  const std::size_t width = pair.query.residues.size();
  std::vector<double> probabilities(pair.target.residues.size() * width);
  for (const PairProbability& each : pair.result.pairs) {
    probabilities[(each.target_position - pair.target.residues_before) * width +
                  (each.query_position - pair.query.residues_before)] = each.probability;
  }
  detail::write_heat_map(out, pair.target, pair.query, probabilities);
}

/// A file written beside the alignments.
struct Report {
  const char* flag;
  const char* help;
  const char* header;
  void (*write)(std::ostream&, const Pair&);
  std::string path;
};

struct Arguments {
  CommonArguments common;
  InitialArguments initial;
  ListingArguments listing;
  EnsembleOptions options;
  std::int64_t seed = 1;
  Decimal reliable = 0.9;
  Report pairs{"--pairs", "write the pair probabilities as TSV",
               "target\tquery\ttarget_position\tquery_position\tprobability\n", write_pairs};
  Report entropy{"--entropy", "write the entropy of each residue as TSV",
                 "target\tquery\tsequence\tposition\tresidue\tentropy\n", write_entropy};
  Report density{"--density", "write Z_k/Z for each k up to --max-distance as TSV",
                 "target\tquery\tk\tdensity\n", write_density};
  Report heat_map{"--heat-map", "draw the pair probabilities as SVG", "", write_heat_map};

  std::array<Report*, 4> reports() { return {&pairs, &entropy, &density, &heat_map}; }
};

void check(Arguments& arguments) {
  arguments.initial.check(arguments.common);
  if (arguments.reliable > Decimal(1.0)) throw UsageError("--reliable must be at most 1");
  const bool has_distance = arguments.options.max_distance.has_value();
  const bool has_density = !arguments.density.path.empty();
  if (has_density && !has_distance) throw UsageError("--density needs --max-distance");
  if (has_distance && !has_density && arguments.options.source == EnsembleSource::kBoltzmann) {
    throw UsageError("--max-distance needs --density or --source k-alignments");
  }
  std::vector<std::string> paths = {arguments.common.output};
  for (const Report* report : arguments.reports()) {
    if (report->path.empty()) continue;
    if (std::find(paths.begin(), paths.end(), report->path) != paths.end()) {
      throw UsageError(
          fmt::format("{}: another output already goes to '{}'", report->flag, report->path));
    }
    if (report->path == "-" && arguments.common.output.empty() && arguments.options.samples > 0) {
      throw UsageError(
          fmt::format("{} takes standard output, so --samples needs --output", report->flag));
    }
    paths.push_back(report->path);
  }
}

void write_alignments(NearOptimalJob& job, const EnsembleResult& result,
                      const Arguments& arguments) {
  const auto annotations_of = [&](const Alignment& alignment, std::int64_t sample) {
    const double log_weight =
        alignment.score.to_double() / arguments.options.temperature.to_double();
    return detail::Annotations{
        {{"sample", "sm", sample},
         {"log_probability", "lp", std::min(log_weight - result.log_partition, 0.0)},
         {"log_partition", "lz", result.log_partition},
         {"diversity", "di", result.diversity}}};
  };
  detail::Track tenths{"tenths"};
  detail::Track reliable{"reliable"};
  for (const double probability : result.column_probabilities) {
    tenths.marks += static_cast<char>('0' + std::min(static_cast<int>(probability * 10), 9));
    reliable.marks += probability >= arguments.reliable.to_double() ? '*' : ' ';
  }
  detail::Annotations annotations = annotations_of(result.optimal, 0);
  annotations.tracks = {tenths, reliable};
  job.write(result.optimal, annotations);
  std::int64_t number = 0;
  for (const Alignment& sample : result.samples)
    job.write(sample, annotations_of(sample, ++number));
}

void run(Arguments& arguments) {
  check(arguments);
  EnsembleOptions& options = arguments.options;
  options.seed = static_cast<std::uint64_t>(arguments.seed);
  options.all = arguments.listing.all;
  options.max_alignments = arguments.listing.limit();
  NearOptimalJob job(arguments.common, arguments.initial.path);
  options.scoring = arguments.common.scoring;
  options.initial = job.read_initial(arguments.initial);
  if (!arguments.heat_map.path.empty()) {
    job.require_one_pair("--heat-map");
    detail::require_memory(static_cast<double>(job.inputs().targets[0].residues.size()) *
                               static_cast<double>(job.inputs().queries[0].residues.size()) *
                               sizeof(double),
                           "the heat map");
  }

  bool shows_alignments = true;
  std::vector<std::pair<Report*, std::unique_ptr<detail::OutputFile>>> files;
  for (Report* report : arguments.reports()) {
    if (report->path.empty()) continue;
    if (report->path == "-" && arguments.common.output.empty()) shows_alignments = false;
    files.emplace_back(report,
                       std::make_unique<detail::OutputFile>(report->path, job.input_paths()));
  }
  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    const EnsembleResult result = ensemble(target, query, options, job.execution());
    if (shows_alignments) write_alignments(job, result, arguments);
    for (const auto& [report, file] : files) {
      file->stream() << std::exchange(report->header, "");
      report->write(file->stream(), {target, query, result});
    }
  });
  for (const auto& [report, file] : files) file->commit();
  if (shows_alignments) job.finish();
}

Command make_command() {
  const auto arguments = std::make_shared<Arguments>();
  EnsembleOptions& options = arguments->options;
  Command command{"ensemble", "Give pair probabilities, samples, entropy and diversity",
                  "normalign ensemble a.fa b.fa --temperature 2 --pairs pairs.tsv"};
  command.add("Input", input_options(arguments->common));
  command.add(
      "Ensemble",
      {decimal_option("--temperature", options.temperature,
                      "an alignment weighs exp(score / temperature)"),
       integer_option("--samples", options.samples, {}, "draw this many alignments by weight"),
       integer_option("--seed", arguments->seed, {0, std::numeric_limits<std::int64_t>::max()},
                      "the seed of the draws"),
       choice_option<EnsembleSource>("--source", options.source,
                                     {{"boltzmann", EnsembleSource::kBoltzmann},
                                      {"k-alignments", EnsembleSource::kKAlignments}},
                                     "what probabilities, entropy and diversity are taken over"),
       decimal_option("--reliable", arguments->reliable,
                      "mark the optimal alignment's columns that are at least this likely")});
  command.add("Trace distance",
              {integer_option("--max-distance", options.max_distance, {},
                              "the greatest k, for --density and for the k-alignments", "")});
  command.add("Trace distance", arguments->initial.options());
  command.add("Trace distance",
              {switch_option("--all", arguments->listing.all, "use every tie for each k"),
               arguments->listing.limit_option("the most that --all uses for each k")});
  std::vector<Option> output;
  for (Report* report : arguments->reports()) {
    output.push_back(text_option(report->flag, "FILE", report->path, report->help));
  }
  output.push_back(decimal_option("--min-probability", options.min_probability,
                                  "leave less likely pairs out of --pairs and --heat-map"));
  add_shared_options(command, arguments->common, output);
  command.run = [arguments] { run(*arguments); };
  return command;
}

const bool registered = register_command(9, make_command);

}  // namespace
}  // namespace normalign::cli
