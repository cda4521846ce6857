#include "normalign/ensemble.hpp"

#include <functional>
#include <map>
#include <string_view>
#include <utility>

#include "normalign/error.hpp"
#include "normalign/global.hpp"
#include "normalign/subopt.hpp"
#include "suboptimal/boltzmann.hpp"

namespace normalign {
namespace detail::suboptimal {
namespace {

constexpr std::string_view kEnsembleJob = "the ensemble";

void check(const EnsembleOptions& options) {
  require_at_least("--temperature", options.temperature, Decimal::from_millionths(1));
  require_at_least("--min-probability", options.min_probability, {});
  if (options.min_probability.millionths() > Decimal::kMillion) {
    throw UsageError("--min-probability must be at most 1");
  }
  require_count("--samples", options.samples, 0);
  require_count("--max-distance", options.max_distance.value_or(0), 0);
  require_count("--max-alignments", options.max_alignments, 1);
  const bool from_k_alignments = options.source == EnsembleSource::kKAlignments;
  if (from_k_alignments && !options.max_distance) {
    throw UsageError("--source k-alignments needs --max-distance");
  }
  if (options.initial && !options.max_distance) {
    throw UsageError("an initial alignment (--initial) needs --max-distance");
  }
  if (options.all && !from_k_alignments) throw UsageError("--all needs --source k-alignments");
}

double bytes_of(const NearOptimalProblem& problem, const EnsembleOptions& options) {
  const auto rows = static_cast<double>(problem.last_i());
  const auto columns = static_cast<double>(problem.last_j());
  // A byte per column while it is drawn; its CIGAR is seldom larger.
  const double sample_bytes = 2 * (sizeof(Alignment) + rows + columns);
  const bool every_pair = options.min_probability == Decimal();
  return Boltzmann::bytes(problem) + static_cast<double>(options.samples) * sample_bytes +
         (every_pair ? rows * columns * sizeof(PairProbability) : 0);
}

void add_frequencies(const NearOptimalProblem& problem, const std::vector<KAlignment>& alignments,
                     ColumnStatistics& statistics) {
  std::map<Node, std::int64_t, std::greater<>> counts;
  for (const KAlignment& each : alignments) {
    for (const Node& node : problem.nodes(each.alignment)) ++counts[node];
  }
  auto next = counts.begin();
  const auto add_next = [&] {
    statistics.add(next->first,
                   static_cast<double>(next->second) / static_cast<double>(alignments.size()));
    ++next;
  };
  for (std::int64_t i = problem.last_i(); statistics.lists_every_pair() && i > 0; --i) {
    for (std::int64_t j = problem.last_j(); j > 0; --j) {
      const Node pair{i, j, kPair};
      while (next != counts.end() && next->first > pair) add_next();
      if (next == counts.end() || next->first != pair) statistics.add(pair, 0);
    }
  }
  while (next != counts.end()) add_next();
}

}  // namespace
}  // namespace detail::suboptimal

EnsembleResult ensemble(const Sequence& target, const Sequence& query,
                        const EnsembleOptions& options, const Execution& execution) {
  using namespace detail::suboptimal;  // NOLINT(google-build-using-namespace)
  check(options);
  const NearOptimalProblem problem(target, query, options.scoring);
  const double bytes = bytes_of(problem, options);
  detail::require_memory(bytes, kEnsembleJob);

  EnsembleResult result;
  result.optimal = global(target, query, {options.scoring}, execution).alignment;
  ColumnStatistics statistics(problem, options.min_probability, result);
  const bool from_boltzmann = options.source == EnsembleSource::kBoltzmann;

  std::optional<Trace> trace;
  if (options.max_distance) {
    const SuboptOptions distance_options{
        .scoring = options.scoring,
        .max_distance = *options.max_distance,
        .initial = options.initial.value_or(aligned_rows(result.optimal, target, query)),
        .all = options.all,
        .max_alignments = options.max_alignments};
    trace = initial_trace(problem, target, query, distance_options, execution);
    detail::require_memory(bytes + DistanceRows<Boltzmann::Weights>::bytes(*trace), kEnsembleJob);
    if (!from_boltzmann) {
      add_frequencies(problem, subopt(target, query, distance_options, execution), statistics);
    }
  }

  detail::Monitor monitor(execution);
  Boltzmann boltzmann(problem, options.temperature, monitor);
  result.log_partition = boltzmann.log_partition();
  if (trace) result.density = boltzmann.density(*trace);
  if (from_boltzmann || options.samples > 0) {
    result.samples = std::move(boltzmann).sweep_backward(from_boltzmann ? &statistics : nullptr,
                                                         options.samples, options.seed);
  }
  statistics.finish();
  return result;
}

}  // namespace normalign
