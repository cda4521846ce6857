#include "report/traces.hpp"

#include <unordered_map>
#include <utility>

#include "core/cigar.hpp"

namespace normalign::detail {

Trace trace_of(const Alignment& alignment, std::int64_t matches, std::int64_t columns) {
  const bool plus = alignment.strand == Strand::kPlus;
  PlotPoint point{alignment.target_start, plus ? alignment.query_start : alignment.query_end};
  std::vector<PlotPoint> points{point};
  for (const CigarRun& run : alignment.cigar) {
    const bool gap = run.op == Op::kInsertion || run.op == Op::kDeletion;
    if (gap && point != points.back()) points.push_back(point);
    const std::int64_t length = run.length;
    if (run.op != Op::kInsertion) point.target += length;
    if (run.op != Op::kDeletion) point.query += plus ? length : -length;
    if (gap) points.push_back(point);
  }
  const PlotPoint end{alignment.target_end, plus ? alignment.query_end : alignment.query_start};
  if (points.size() == 1 || end != points.back()) points.push_back(end);
  const double identity =
      columns == 0 ? 0 : 100 * static_cast<double>(matches) / static_cast<double>(columns);
  return {alignment.target, alignment.query,
          alignment.strand, std::move(points),
          identity,         alignment.normalized_score,
          columns,          alignment.chain.has_value()};
}

DotPlot dot_plot_of(std::span<const Alignment> alignments, const Sequences& targets,
                    const Sequences& queries, bool keep_cigars) {
  DotPlot plot;
  for (const Sequence& one : targets) plot.targets.push_back({one.name, one.record_length()});
  for (const Sequence& one : queries) plot.queries.push_back({one.name, one.record_length()});
  for (const Alignment& alignment : alignments) {
    const ColumnCounts counts = count_columns(alignment.cigar);
    plot.traces.push_back(trace_of(alignment, counts.matches, counts.columns()));
    if (keep_cigars) plot.traces.back().cigar = alignment.cigar;
  }
  return plot;
}

std::vector<std::size_t> add_missing_records(std::vector<PlotRecord>& records,
                                             const std::vector<PlotRecord>& more) {
  std::unordered_map<std::string, std::size_t> indices;
  for (std::size_t index = 0; index < records.size(); ++index) indices[records[index].name] = index;
  std::vector<std::size_t> found;
  for (const PlotRecord& record : more) {
    const auto [entry, is_new] = indices.try_emplace(record.name, records.size());
    if (is_new) records.push_back(record);
    found.push_back(entry->second);
  }
  return found;
}

bool compares_itself(const DotPlot& plot) {
  std::vector<PlotRecord> all = plot.targets;
  const std::vector<std::size_t> as_target = add_missing_records(all, plot.queries);
  for (std::size_t query = 0; query < as_target.size(); ++query) {
    if (all[as_target[query]] != plot.queries[query]) return false;
  }
  const bool share_any = all.size() < plot.targets.size() + plot.queries.size();
  const auto is_in_place = [&](const Trace& trace) {
    const auto [target, query] = trace.points.front();
    const bool is_whole = 2 * target_span(trace) > plot.targets[trace.target].length;
    return as_target[trace.query] == trace.target &&
           (trace.strand == Strand::kPlus ? target == query : is_whole);
  };
  return share_any && std::ranges::none_of(plot.traces, is_in_place);
}

bool is_genome_map(const DotPlot& plot) {
  return std::ranges::any_of(plot.traces, &Trace::is_chained);
}

double lowest_usual_identity(const DotPlot& plot) {
  constexpr std::int64_t kOneIn = 50;
  std::vector<std::pair<double, std::int64_t>> rows;
  std::int64_t total = 0;
  for (const Trace& trace : plot.traces) {
    rows.emplace_back(trace.identity, trace.columns);
    total += trace.columns;
  }
  std::ranges::sort(rows);
  std::int64_t weaker = 0;
  for (const auto& [identity, columns] : rows) {
    weaker += columns;
    if (weaker * kOneIn >= total) return identity;
  }
  return 0;
}

}  // namespace normalign::detail
