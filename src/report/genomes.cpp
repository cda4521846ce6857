#include "report/genomes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "io/text.hpp"
#include "normalign/error.hpp"
#include "report/record_order.hpp"
#include "report/selection.hpp"

namespace normalign::detail {
namespace {

/// From its tag, or else all of its name before the last '#'. May be empty.
std::string_view genome_of_query(const PlotRecord& query) {
  if (!query.genome.empty()) return query.genome;
  const std::size_t mark = query.name.rfind('#');
  return std::string_view(query.name).substr(0, mark == std::string::npos ? 0 : mark);
}

/// What two lists of records have in common.
struct CommonRecords {
  bool any = false;
  const PlotRecord* other_length = nullptr;  ///< One of the second list.

  CommonRecords(const std::vector<PlotRecord>& first, const std::vector<PlotRecord>& second) {
    std::unordered_map<std::string_view, std::int64_t> lengths;
    for (const PlotRecord& record : first) lengths[record.name] = record.length;
    for (const PlotRecord& record : second) {
      const auto found = lengths.find(record.name);
      if (found == lengths.end()) continue;
      any = true;
      if (found->second != record.length) other_length = &record;
    }
  }

  [[nodiscard]] bool are_one_genome() const { return any && other_length == nullptr; }
};

/// Gives the records of the first target, as far as the files list them.
std::vector<PlotRecord> link_genomes(std::vector<PlotGenome>& genomes) {
  std::vector<PlotRecord> targets;
  for (std::size_t index = 0; index < genomes.size(); ++index) {
    PlotGenome& genome = genomes[index];
    const CommonRecords common(targets, genome.plot.targets);
    genome.follows_previous =
        index > 0 && !common.are_one_genome() &&
        CommonRecords(genomes[index - 1].plot.queries, genome.plot.targets).are_one_genome();
    if (genome.follows_previous) continue;
    if (common.other_length != nullptr) {
      throw InputError(fmt::format(
          "{}: its target is neither the target of {} nor the query of {}: {} has another length",
          genome.source, genomes.front().source, genomes[index - 1].source,
          in_quotes(common.other_length->name)));
    }
    add_missing_records(targets, genome.plot.targets);
  }
  return targets;
}

void name_genomes(std::vector<PlotGenome>& genomes, std::string_view labels) {
  if (labels.empty()) return;
  const auto count = static_cast<std::size_t>(std::ranges::count(labels, ',')) + 1;
  if (genomes.size() > 1 && count != genomes.size()) {
    throw UsageError(fmt::format(
        "--query-label: give {} names between commas, one for each query genome", genomes.size()));
  }
  for (PlotGenome& genome : genomes) {
    genome.name = genomes.size() == 1 ? labels : labels.substr(0, labels.find(','));
    labels.remove_prefix(std::min(genome.name.size() + 1, labels.size()));
  }
}

std::vector<AxisRecord> aligned_targets(const PlotGenomes& all, bool crop) {
  std::unordered_map<std::string_view, AlignedStretch> stretches;
  for (const PlotGenome& genome : all.genomes) {
    if (genome.follows_previous) continue;
    for (const Trace& trace : genome.plot.traces) {
      stretches[genome.plot.targets[trace.target].name].add(trace.points.front().target,
                                                            trace.points.back().target);
    }
  }
  std::vector<AxisRecord> shown;
  for (const std::size_t index : karyotype_order(all.targets)) {
    const auto found = stretches.find(all.targets[index].name);
    if (found != stretches.end()) shown.push_back(found->second.shown(all.targets[index], crop));
  }
  return shown;
}

}  // namespace

void add_genomes(std::vector<PlotGenome>& genomes, PlotGenome file) {
  std::map<std::string_view, std::size_t> places;
  std::vector<PlotGenome> parts;
  // For each query: its genome, and its index there.
  std::vector<std::pair<std::size_t, std::size_t>> moved;
  for (const PlotRecord& query : file.plot.queries) {
    const std::string_view name = genome_of_query(query);
    const auto [place, is_new] = places.try_emplace(name, parts.size());
    if (is_new) parts.push_back({std::string(name), file.source, {file.plot.targets}});
    std::vector<PlotRecord>& queries = parts[place->second].plot.queries;
    moved.emplace_back(place->second, queries.size());
    queries.push_back(query);
  }
  const bool is_tagged = !parts.empty() && !file.plot.queries.front().genome.empty();
  if (!is_tagged && (parts.size() < 2 || places.contains(""))) {
    genomes.push_back(std::move(file));
    return;
  }
  for (Trace& trace : file.plot.traces) {
    const auto [genome, query] = moved[trace.query];
    trace.query = query;
    parts[genome].plot.traces.push_back(std::move(trace));
  }
  // Tagged rows come genome by genome, in the user's order; others come best first.
  if (!is_tagged) std::ranges::sort(parts, {}, &PlotGenome::name);
  for (PlotGenome& part : parts) genomes.push_back(std::move(part));
}

void name_queries_by_genome(DotPlot& plot) {
  for (PlotRecord& query : plot.queries) {
    const std::string prefix = query.genome + '#';
    if (!query.genome.empty() && !query.name.starts_with(prefix)) query.name.insert(0, prefix);
  }
}

PlotGenomes select_genomes(std::vector<PlotGenome> genomes, const PlotOptions& options,
                           const Annotation& annotation) {
  if (genomes.size() == 1) genomes.front().name = "Query";
  name_genomes(genomes, options.query_label);
  PlotGenomes all{std::move(genomes)};
  all.targets = link_genomes(all.genomes);
  for (PlotGenome& genome : all.genomes) {
    drop_short_traces(genome.plot, options.min_length.value_or(0));
  }
  all.shown = options.region.empty()
                  ? aligned_targets(all, options.crop)
                  : std::vector{find_region(options.region, all.targets, annotation)};
  return all;
}

}  // namespace normalign::detail
