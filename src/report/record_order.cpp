#include "report/record_order.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// A self-comparison gives each pair once, with the earlier record as its target. So putting
/// every target before its queries gives back the file's order, which PAF does not keep.
std::vector<std::size_t> targets_before_queries(const DotPlot& plot) {
  std::vector<std::set<std::size_t>> later(plot.targets.size());
  std::vector<std::size_t> earlier_count(plot.targets.size());
  std::set<std::size_t> used;
  for (const Trace& trace : plot.traces) {
    used.insert({trace.target, trace.query});
    if (trace.target != trace.query && later[trace.target].insert(trace.query).second) {
      ++earlier_count[trace.query];
    }
  }
  std::set<std::pair<std::size_t, std::size_t>> waiting;
  for (const std::size_t record : used) waiting.emplace(earlier_count[record], record);
  std::vector<std::size_t> order;
  while (!waiting.empty()) {
    order.push_back(waiting.extract(waiting.begin()).value().second);
    for (const std::size_t next : later[order.back()]) {
      if (waiting.erase({earlier_count[next], next}) > 0) {
        waiting.emplace(--earlier_count[next], next);
      }
    }
  }
  return order;
}

/// In capitals, and without its genome or a leading "chr".
std::string chromosome_word(std::string_view name) {
  std::string word(name.substr(name.rfind('#') + 1));
  std::ranges::transform(word, word.begin(), to_upper);
  for (const std::string_view prefix : {"CHROMOSOME", "CHR", "_"}) {
    if (word.starts_with(prefix)) word.erase(0, prefix.size());
  }
  return word;
}

/// Of "12" or "2L"; else 0.
int arabic_number(const std::string& word) {
  const std::size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
  return digits > 0 && digits <= 3 && word.size() <= digits + 1 ? std::stoi(word) : 0;
}

/// 0 if it is none.
int roman_number(std::string_view word) {
  int number = 0;
  int previous = 0;
  for (const char letter : word) {
    const std::size_t place = std::string_view("IVX").find(letter);
    if (place == std::string_view::npos) return 0;
    const int value = std::max(1, 5 * static_cast<int>(place));
    number += previous < value ? value - 2 * previous : value;
    previous = value;
  }
  return number;
}

}  // namespace

RecordOrder order_records(const DotPlot& plot, bool one_order) {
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
  if (one_order) order.targets = order.queries = targets_before_queries(plot);
  return order;
}

std::vector<std::size_t> karyotype_order(const std::vector<PlotRecord>& records) {
  // Where there is a chromosome 1, X is not ten.
  const bool are_arabic = std::ranges::any_of(records, [](const PlotRecord& record) {
    return arabic_number(chromosome_word(record.name)) > 0;
  });
  std::vector<std::tuple<bool, std::int64_t, std::string>> keys;
  for (const PlotRecord& record : records) {
    const std::string word = chromosome_word(record.name);
    const int number = are_arabic ? arabic_number(word) : roman_number(word);
    keys.emplace_back(number <= 0, number > 0 ? number : -record.length, word);
  }
  std::vector<std::size_t> order(records.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  return order;
}

}  // namespace normalign::detail
