#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>

#include "global/align_pair.hpp"
#include "global/orientation.hpp"
#include "runtime/monitor.hpp"
#include "runtime/parallel.hpp"
#include "runtime/threads.hpp"

namespace normalign {
namespace {

/// About how many alignments are held before they are handed on.
constexpr std::size_t kPairsPerBatch = 4096;
constexpr std::int64_t kMostOrientationWarnings = 5;

/// Aligns every query with every target, under one set of scores.
class PairAligner {
 public:
  PairAligner(const Sequences& targets, const Sequences& queries, const GlobalOptions& options,
              const Execution& execution)
      : targets_(targets),
        queries_(queries),
        options_(options),
        execution_(execution),
        model_(detail::make_score_model(options.scoring, detail::Defaults::kClassic, targets,
                                        queries)),
        monitor_(execution) {
    const auto pairs = std::ssize(targets) * std::ssize(queries);
    const int threads = detail::thread_count(execution);
    // FOGSAA's memory is checked for one search at a time.
    by_pair_ = threads > 1 && pairs >= threads && options.method != GlobalMethod::kFogsaa;
    per_pair_ = pairs == 1 ? execution
                           : Execution{.threads = by_pair_ ? 1 : threads,
                                       .simd = execution.simd,
                                       .should_stop = by_pair_ ? nullptr : execution.should_stop};
    monitor_.begin_stage("aligning", pairs);
  }

  [[nodiscard]] bool shares_pairs_among_threads() const { return by_pair_; }

  /// Query by query, and for each the best target first.
  std::vector<GlobalResult> align(std::size_t first_query, std::size_t query_count) {
    const std::size_t targets = targets_.size();
    std::vector<GlobalResult> results(query_count * targets);
    std::vector<std::optional<std::string>> warnings(results.size());
    const auto align_one = [&](std::size_t index) {
      const std::size_t target = index % targets;
      const std::size_t query = first_query + index / targets;
      results[index] =
          detail::align_pair(targets_[target], queries_[query], model_, options_, per_pair_);
      results[index].alignment.target = target;
      results[index].alignment.query = query;
      if (execution_.on_warning && model_.alphabet == Alphabet::kDna) {
        warnings[index] = detail::orientation_warning(targets_[target], queries_[query],
                                                      results[index].alignment.cigar);
      }
      monitor_.advance(1);
    };
    if (by_pair_) {
      detail::run_on_threads(execution_, [&] { detail::parallel_for(results.size(), align_one); });
    } else {
      for (std::size_t index = 0; index < results.size(); ++index) align_one(index);
    }
    for (const std::optional<std::string>& warning : warnings) {
      if (warning && ++misoriented_ <= kMostOrientationWarnings) monitor_.warn(*warning);
    }
    std::sort(results.begin(), results.end(), [](const auto& left, const auto& right) {
      const Alignment& a = left.alignment;
      const Alignment& b = right.alignment;
      return std::tie(a.query, b.score, a.target) < std::tie(b.query, a.score, b.target);
    });
    return results;
  }

  void finish() {
    if (misoriented_ <= kMostOrientationWarnings) return;
    monitor_.warn(fmt::format("and {} more pairs look reverse-complemented or rotated",
                              misoriented_ - kMostOrientationWarnings));
  }

 private:
  const Sequences& targets_;
  const Sequences& queries_;
  const GlobalOptions& options_;
  const Execution& execution_;
  Execution per_pair_;
  detail::ScoreModel model_;
  detail::Monitor monitor_;
  bool by_pair_ = false;
  std::int64_t misoriented_ = 0;
};

void add_work(GlobalStats& total, const GlobalStats& more) {
  total.method = more.method;
  total.simd = more.simd;
  total.threads = more.threads;
  total.cells += more.cells;
  total.nodes += more.nodes;
  total.seconds += more.seconds;
  total.pairs += more.pairs;
}

}  // namespace

GlobalStats global_all(const Sequences& targets, const Sequences& queries,
                       const std::function<void(const GlobalResult&)>& visit,
                       const GlobalOptions& options, const Execution& execution) {
  detail::check_options(options);
  PairAligner aligner(targets, queries, options, execution);
  GlobalStats total{.pairs = 0};
  std::int64_t approximate = 0;
  const std::size_t batch = kPairsPerBatch / std::max<std::size_t>(1, targets.size()) + 1;
  for (std::size_t query = 0; query < queries.size(); query += batch) {
    for (const GlobalResult& result :
         aligner.align(query, std::min(batch, queries.size() - query))) {
      visit(result);
      add_work(total, result.stats);
      if (result.approximate) ++approximate;
    }
  }
  aligner.finish();
  if (approximate > 0) {
    detail::Monitor(execution).warn_incomplete(
        fmt::format("{} of {} alignments fell below --min-similarity and may not be optimal",
                    approximate, total.pairs));
  }
  if (aligner.shares_pairs_among_threads()) total.threads = detail::thread_count(execution);
  return total;
}

}  // namespace normalign
