#include "normalign/tune.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "local/search/search.hpp"
#include "options/tables.hpp"
#include "runtime/threads.hpp"

namespace normalign {
namespace {

using Values = std::vector<std::int64_t>;

/// About a minute on one core.
constexpr double kMostExactCells = 3e12;
/// A band may hold a tie of the reference's alignment, whose ends differ a little.
constexpr std::int64_t kTieSlack = 10;

/// A seed takes about as long to find and screen as this many cells take to compute.
constexpr std::int64_t kCellsPerSeed = 30;

auto place_and_score(const Alignment& a) { return std::tie(a.target, a.query, a.strand, a.score); }

double recall_of(std::vector<Alignment> found, const std::vector<Alignment>& reference) {
  if (reference.empty()) return 1;
  const auto order = [](const Alignment& a, const Alignment& b) {
    return place_and_score(a) < place_and_score(b);
  };
  std::sort(found.begin(), found.end(), order);
  const auto is_found = [&](const Alignment& wanted) {
    const auto [first, last] = std::equal_range(found.begin(), found.end(), wanted, order);
    return std::any_of(first, last, [&](const Alignment& a) {
      return std::max({std::abs(a.target_start - wanted.target_start),
                       std::abs(a.target_end - wanted.target_end),
                       std::abs(a.query_start - wanted.query_start),
                       std::abs(a.query_end - wanted.query_end)}) <= kTieSlack;
    });
  };
  return static_cast<double>(std::count_if(reference.begin(), reference.end(), is_found)) /
         static_cast<double>(reference.size());
}

Values values_to_try(const Values& listed, const std::optional<std::int64_t>& single,
                     const Values& usual) {
  if (!listed.empty()) return listed;
  return single ? Values{*single} : usual;
}

std::vector<LocalOptions> grid_of(const TuneOptions& options, const LocalOptions& base,
                                  const detail::Plan& usual) {
  const std::int64_t seed = usual.min_match;
  const std::int64_t width = usual.band_width;
  const Values seeds = base.fixed_bands
                           ? Values{seed - 3, seed, seed + 5}
                           : Values{std::max<std::int64_t>(seed - 1, 1), seed, seed + 2, seed + 4};
  std::vector<LocalOptions> grid;
  for (const std::int64_t min_match : values_to_try(options.min_match, base.min_match, seeds)) {
    for (const std::int64_t band_width :
         values_to_try(options.band_width, base.band_width, {width / 2, width, width * 2})) {
      for (const std::int64_t min_weight :
           values_to_try(options.min_weight, base.min_weight,
                         {base.fixed_bands ? usual.min_weight : min_match})) {
        LocalOptions& setting = grid.emplace_back(base);
        setting.min_match = min_match;
        setting.band_width = band_width;
        setting.min_weight = min_weight;
        detail::check_options(setting);
      }
    }
  }
  return grid;
}

Trial trial_of(const LocalResult& result) {
  const LocalStats& stats = result.stats;
  Trial trial{stats.min_match,
              stats.band_width,
              stats.min_weight,
              stats.bands,
              stats.cells,
              0,
              std::ssize(result.alignments)};
  for (const auto& [stage, seconds] : stats.seconds) {
    if (stage != "index") trial.seconds += seconds;
  }
  return trial;
}

}  // namespace

TuneResult tune(const Sequences& targets, const Sequences& queries, const TuneOptions& options,
                const Execution& execution) {
  return tune(Index(targets), queries, options, execution);
}

template <std::same_as<Index> Target>
TuneResult tune(const Target& index, const Sequences& queries, const TuneOptions& options,
                const Execution& execution) {
  detail::check_ranges_of(options);
  LocalOptions base = options.local;
  base.exact = false;
  std::vector<LocalOptions> grid;
  bool is_exact = options.local.exact;
  detail::run_on_threads(execution, [&] {
    const detail::Search search(detail::comparison_of(index, queries), base, execution);
    search.require(detail::Task::kBands);
    grid = grid_of(options, base, search.plan());
    const detail::LocalProblem& problem = search.problem();
    is_exact = is_exact || static_cast<double>(problem.target.known_bases()) *
                                   static_cast<double>(problem.query.known_bases()) <=
                               kMostExactCells;
  });

  LocalOptions reference_options =
      *std::min_element(grid.begin(), grid.end(), [](const LocalOptions& a, const LocalOptions& b) {
        return std::tie(a.min_match, b.band_width, a.min_weight) <
               std::tie(b.min_match, a.band_width, b.min_weight);
      });
  reference_options.exact = is_exact;
  if (is_exact) reference_options.fixed_bands = false;
  const std::vector<Alignment> reference =
      detail::run_search(detail::comparison_of(index, queries), reference_options, execution)
          .alignments;
  TuneResult result{{}, is_exact ? "exact" : "most-sensitive", std::ssize(reference), {}};

  // Recall already shows what a trial skipped, and progress is counted in trials.
  Execution silent = execution;
  silent.on_warning = nullptr;
  silent.on_incomplete = nullptr;
  if (execution.on_progress) {
    silent.on_progress = [&](std::string_view /*stage*/, double /*fraction*/) {
      execution.on_progress("trying settings", static_cast<double>(result.trials.size()) /
                                                   static_cast<double>(grid.size()));
    };
  }
  std::int64_t least_work = 0;
  for (const LocalOptions& setting : grid) {
    LocalResult found = local(index, queries, setting, silent);
    Trial trial = trial_of(found);
    trial.recall = recall_of(std::move(found.alignments), reference);
    // Counted work, unlike a time, is the same in every run.
    const std::int64_t work = found.stats.cells + kCellsPerSeed * found.stats.seeds;
    if (trial.recall >= options.recall && (!result.recommended || work < least_work)) {
      least_work = work;
      result.recommended = result.trials.size();
    }
    result.trials.push_back(trial);
  }
  return result;
}
template TuneResult tune(const Index&, const Sequences&, const TuneOptions&, const Execution&);

}  // namespace normalign
