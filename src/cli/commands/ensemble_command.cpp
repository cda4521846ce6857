#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <ostream>
#include <utility>

#include "near_optimal_job.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/error.hpp"

namespace normalign::cli {
namespace {

struct SolvedPair {
  const Sequence& target;
  const Sequence& query;
  const EnsembleResult& result;
  std::string names = tsv_cell(target.name) + '\t' + tsv_cell(query.name);
};

void write_pairs(std::ostream& out, const SolvedPair& pair) {
  for (const PairProbability& each : pair.result.pairs) {
    out << fmt::format("{}\t{}\t{}\t{:.9g}\n", pair.names, each.target_position,
                       each.query_position, each.probability);
  }
}

void write_entropy(std::ostream& out, const SolvedPair& pair) {
  const auto write = [&](const char* role, const Sequence& sequence,
                         const std::vector<double>& entropy) {
    for (std::int64_t index = 0; index < std::ssize(entropy); ++index) {
      out << fmt::format("{}\t{}\t{}\t{}\t{:.9f}\n", pair.names, role,
                         sequence.residues_before + index, sequence.residues[index],
                         entropy[index]);
    }
  };
  write("target", pair.target, pair.result.target_entropy);
  write("query", pair.query, pair.result.query_entropy);
}

void write_density(std::ostream& out, const SolvedPair& pair) {
  for (std::size_t k = 0; k < pair.result.density.size(); ++k) {
    out << fmt::format("{}\t{}\t{:.9g}\n", pair.names, k, pair.result.density[k]);
  }
}

void draw_heat_map(std::ostream& out, const SolvedPair& pair) {
  write_heat_map(out, pair.target, pair.query, pair.result);
}

/// A file written beside the alignments.
struct SideFile {
  std::string name;  ///< Of its flag.
  const char* help;
  const char* header;
  void (*write)(std::ostream&, const SolvedPair&);
  std::string path;
};

struct EnsembleArguments : PairArguments {
  InitialArguments initial;
  EnsembleOptions options;
  Decimal reliable = 0.9;
  SideFile pairs{"pairs", "write the pair probabilities as TSV",
                 "target\tquery\ttarget_position\tquery_position\tprobability\n", write_pairs};
  SideFile entropy{"entropy", "write the entropy of each residue as TSV",
                   "target\tquery\tsequence\tposition\tresidue\tentropy\n", write_entropy};
  SideFile density{"density", "write Z_k/Z for each k up to --max-distance as TSV",
                   "target\tquery\tk\tdensity\n", write_density};
  SideFile heat_map{"heat-map", "draw the pair probabilities as SVG", "", draw_heat_map};

  std::array<SideFile*, 4> side_files() { return {&pairs, &entropy, &density, &heat_map}; }
};

void check_ensemble_flags(const EnsembleArguments& arguments) {
  arguments.initial.check(arguments.input);
  const bool has_distance = arguments.options.max_distance.has_value();
  const bool has_density = !arguments.density.path.empty();
  if (has_density && !has_distance) throw UsageError("--density needs --max-distance");
  if (has_distance && !has_density && arguments.options.source == EnsembleSource::kBoltzmann) {
    throw UsageError("--max-distance needs --density or --source k-alignments");
  }
}

/// A side file that is sent to standard output takes the alignments' place there.
void yield_standard_output(EnsembleArguments& arguments) {
  for (const SideFile* file : arguments.side_files()) {
    if (file->path != kStandardStream || arguments.output.output != kStandardStream) continue;
    if (arguments.options.samples > 0) {
      throw UsageError("--" + file->name + " takes standard output, so --samples needs --output");
    }
    arguments.output.output.clear();
  }
}

void write_optimal_and_samples(NearOptimalJob& job, const EnsembleResult& result,
                               const EnsembleArguments& arguments) {
  Track tenths{"tenths"};
  Track reliable{"reliable"};
  for (const double probability : result.column_probabilities) {
    tenths.marks += static_cast<char>('0' + std::min(static_cast<int>(probability * 10), 9));
    reliable.marks += probability >= arguments.reliable.to_double() ? '*' : ' ';
  }
  Extras extras = extras_of(result, arguments.options, 0);
  extras.tracks = {tenths, reliable};
  job.write(result.optimal, extras);
  for (std::size_t sample = 1; sample <= result.samples.size(); ++sample) {
    job.write(result.samples[sample - 1], extras_of(result, arguments.options, sample));
  }
}

void run_ensemble(EnsembleArguments& arguments, const Paths& input_paths) {
  check_ensemble_flags(arguments);
  yield_standard_output(arguments);
  OutputFiles files(input_paths);
  std::vector<std::pair<SideFile*, std::ostream*>> streams;
  for (SideFile* file : arguments.side_files()) {
    if (!file->path.empty()) streams.emplace_back(file, &files.open("--" + file->name, file->path));
  }
  EnsembleOptions& options = arguments.options;
  NearOptimalJob job(arguments, options.scoring, files);
  options.initial = job.read_initial(arguments.initial);
  if (!arguments.heat_map.path.empty()) {
    job.require_one_pair("--heat-map");
    check_heat_map_fits(job.inputs().targets.front(), job.inputs().queries.front());
  }

  job.for_each_pair([&](const Sequence& target, const Sequence& query) {
    const EnsembleResult result = ensemble(target, query, options, job.execution());
    write_optimal_and_samples(job, result, arguments);
    for (const auto& [file, out] : streams) {
      *out << std::exchange(file->header, "");
      file->write(*out, {target, query, result});
    }
  });
  for (const auto& [file, out] : streams) files.commit(*out);
}

Command make_ensemble_command() {
  const auto arguments = std::make_shared<EnsembleArguments>();
  Command command{"ensemble", "Give pair probabilities, samples, entropy and diversity",
                  "normalign ensemble a.fa b.fa --temperature 2 --pairs pairs.tsv"};
  arguments->add_options(command, options_of(arguments->options));
  command.add("Ensemble",
              {{arguments->reliable,
                {.name = "reliable",
                 .help = "mark the optimal alignment's columns that are at least this likely",
                 .most = 1}}});
  command.add("Trace distance", arguments->initial.options());
  for (SideFile* file : arguments->side_files()) {
    command.add("Output", {{file->path, {.name = file->name, .help = file->help}}});
  }
  command.run = [arguments](const Paths& input_paths) { run_ensemble(*arguments, input_paths); };
  return command;
}

const bool ensemble_is_registered = register_command(9, make_ensemble_command);

}  // namespace
}  // namespace normalign::cli
