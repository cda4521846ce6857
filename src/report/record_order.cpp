#include "report/record_order.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace normalign::detail {
namespace {

std::int64_t target_span(const Trace& trace) {
  return trace.points.back().target - trace.points.front().target;
}

}  // namespace

RecordOrder order_records(const DotPlot& plot) {
  RecordOrder order;
  std::vector<bool> is_listed(plot.targets.size());
  std::vector<const Trace*> longest(plot.queries.size());
  for (const Trace& trace : plot.traces) {
    if (!is_listed[trace.target]) order.targets.push_back(trace.target);
    is_listed[trace.target] = true;
    const Trace*& best = longest[trace.query];
    if (best == nullptr) order.queries.push_back(trace.query);
    if (best == nullptr || target_span(trace) > target_span(*best)) best = &trace;
  }

  std::stable_sort(order.targets.begin(), order.targets.end(), [&](std::size_t a, std::size_t b) {
    return plot.targets[a].length > plot.targets[b].length;
  });
  std::vector<std::size_t> rank(plot.targets.size());
  for (std::size_t place = 0; place < order.targets.size(); ++place) {
    rank[order.targets[place]] = place;
  }
  const auto anchor = [&](std::size_t query) {
    return std::pair(rank[longest[query]->target], longest[query]->points.front().target);
  };
  std::stable_sort(order.queries.begin(), order.queries.end(),
                   [&](std::size_t a, std::size_t b) { return anchor(a) < anchor(b); });

  std::vector<double> forwards(plot.queries.size());
  for (const Trace& trace : plot.traces) {
    if (trace.target != longest[trace.query]->target) continue;
    const auto span = static_cast<double>(target_span(trace));
    forwards[trace.query] += trace.strand == Strand::kPlus ? span : -span;
  }
  for (const double balance : forwards) order.runs_backwards.push_back(balance < 0);
  return order;
}

}  // namespace normalign::detail
