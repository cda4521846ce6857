#include "local/search/each_record.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "core/alphabet.hpp"
#include "options/tables.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

void add_work(LocalStats& all, const LocalStats& more) {
  for (const auto count : {&LocalStats::seeds, &LocalStats::skipped_seeds, &LocalStats::bands,
                           &LocalStats::cells, &LocalStats::dinkelbach_iterations})
    all.*count += more.*count;
  for (const auto& [stage, seconds] : more.seconds) {
    const auto own = std::ranges::find(all.seconds, stage, &std::pair<std::string, double>::first);
    (own != all.seconds.end() ? *own : all.seconds.emplace_back(stage, 0)).second += seconds;
  }
  if (all.flags != more.flags) all.flags.clear();  // No one set of flags gives every list.
}

}  // namespace

bool has_search_for_each_record(const Comparison& comparison, const LocalOptions& options) {
  return options.per_query && !comparison.is_self && !comparison.queries.empty() &&
         (options.synteny || (options.preset == Preset::kGenome && !is_given(options, "synteny")));
}

LocalResult search_each_record(const Comparison& comparison, LocalOptions options,
                               const Execution& execution) {
  options.per_query = false;
  options.given.erase("per-query");
  options.scoring.alphabet =
      detect_alphabet(options.scoring, comparison.targets, comparison.queries);
  Monitor monitor(execution);
  Execution silent{execution.threads, execution.simd};
  silent.should_stop = [&] {
    monitor.poll();
    return false;
  };
  silent.on_incomplete = [&](const std::string& message) { monitor.warn_incomplete(message); };
  std::vector<LocalResult> results(comparison.queries.size());
  monitor.begin_stage("mapping each record", std::ssize(results));
  parallel_for(results.size(), [&](std::size_t record) {
    // Isolated, so that a thread that waits within one search does not start another.
    tbb::this_task_arena::isolate([&] {
      const Sequences alone{comparison.queries[record]};
      results[record] =
          Search(
              {comparison.targets, alone, false, comparison.index, {comparison.shared.map_targets}},
              options, silent)
              .solve();
    });
    monitor.advance(1);
  });
  LocalResult all{{}, results.front().stats};
  for (std::size_t record = 0; record < results.size(); ++record) {
    if (record > 0) add_work(all.stats, results[record].stats);
    const auto earlier = std::ssize(all.alignments);
    for (Alignment& row : results[record].alignments) {
      row.query = record;
      if (row.link) *row.link += earlier;
      all.alignments.push_back(std::move(row));
    }
    for (const Band& band : results[record].bands) all.bands.emplace_back(band).query = record;
  }
  std::sort(all.bands.begin(), all.bands.end());
  if (!all.stats.flags.empty()) all.stats.flags += " --per-query";
  if (all.alignments.empty()) monitor.warn("no query record has a chain of alignments");
  return all;
}

}  // namespace normalign::detail
