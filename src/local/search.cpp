#include "local/search.hpp"

#include <algorithm>
#include <utility>

#include "local/chance/threshold.hpp"
#include "local/hints.hpp"
#include "local/preset/preset.hpp"
#include "local/seeded/bases_first.hpp"
#include "local/seeded/repeat_warnings.hpp"
#include "local/synteny/anchors.hpp"
#include "local/synteny/synteny.hpp"
#include "local/tiers/upper_tiers.hpp"
#include "normalign/error.hpp"
#include "normalign/options.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

constexpr double kSpacedIndexBytes = 14;  // For each target base.
constexpr double kLargestSpacedIndex = 0.94e9;

ScoreModel checked_model(const Comparison& comparison, const LocalOptions& options) {
  check_options(options);
  if (comparison.is_self && options.circular != Circular::kNone)
    throw UsageError("--circular: needs two inputs, since a circle matches itself at every turn");
  ScoreModel model = make_score_model(options.scoring, Defaults::kNormalizedLocal,
                                      comparison.targets, comparison.queries);
  if (model.alphabet == Alphabet::kProtein && options.strand == Strands::kMinus) {
    throw UsageError("--strand: protein has no minus strand");
  }
  const bool is_spaced = model.alphabet == Alphabet::kDna && asks_for_spaced_seeds(options);
  if (is_spaced || options.synteny || options.seed_mask != SeedMask::kNone) {
    std::optional<ScoreModel> renumbered = with_bases_first(model);
    if (!renumbered) {
      throw UsageError(std::string(options.synteny ? "--synteny" : "a seeded search") +
                       ": needs DNA, and scores for A, C, G and T");
    }
    model = std::move(*renumbered);
  }
  // Letters and codes; and then a block's index, or the scan's packed codes.
  const double turns = options.circular == Circular::kNone ? 1 : 2;
  const double rows = turns * total_residues(comparison.targets);
  const double columns = turns * total_residues(comparison.queries);
  double working = 6 * std::min<double>(rows, SuffixIndex::kBlockSize);
  if (is_spaced) {
    working = std::min(kSpacedIndexBytes * rows, kLargestSpacedIndex);
  } else if (options.exact || !model.is_plain_dna()) {
    working = rows + 2 * columns;
  }
  require_memory(2 * rows + 3 * columns + working, "this local search");
  return model;
}

std::shared_ptr<TargetIndex> index_for(const Comparison& comparison, const ScoreModel& model,
                                       Circular circular) {
  if (comparison.index && model.is_plain_dna() &&
      (circular == Circular::kNone || circular == Circular::kQuery))
    return comparison.index(model);
  return std::make_shared<TargetIndex>(Axis::of_targets(comparison.targets, model, circular),
                                       false);
}

const char* name_of(SearchKind kind) {
  if (kind == SearchKind::kExact) return "exact";
  return kind == SearchKind::kFixedBands ? "fixed-bands" : "seeded";
}

}  // namespace

Search::Search(const Comparison& comparison, const LocalOptions& options,
               const Execution& execution)
    : comparison_(comparison),
      options_(expand_preset(comparison.targets, comparison.queries, comparison.is_self, options,
                             execution)),
      monitor_(execution),
      model_(checked_model(comparison, options_)),
      index_(index_for(comparison, model_, options_.circular)),
      query_(
          Axis::of_queries(comparison.queries, model_,
                           model_.alphabet == Alphabet::kProtein ? Strands::kPlus : options_.strand,
                           options_.circular)),
      settings_(choose_settings(options_, model_, index_->axis(), query_, comparison.is_self)),
      problem_{model_,
               index_->axis(),
               query_,
               comparison.is_self,
               settings_.length_offset,
               {},
               options_.mask,
               resolve_simd(execution.simd),
               monitor_,
               work_} {
  set_threshold(settings_.threshold);
  if (options_.synteny && !settings_.follows_chains)
    problem_.threshold = threshold_without_neighbours(problem_);
  if (options.preset) log_.stats.flags = to_flags(options_);
  log_.stats.search = name_of(settings_.kind);
  log_.stats.simd = simd_name(problem_.simd);
  log_.stats.threads = thread_count(execution);
  log_.stats.length_offset = settings_.length_offset;
  log_.stats.min_match = settings_.min_match;
  log_.stats.band_width = settings_.band_width;
  log_.stats.min_weight = settings_.min_weight;
  log_.stats.max_occurrences = settings_.max_occurrences;
  log_.end_stage("prepare");
}

void Search::warn_of_input() {
  hint_at_short_queries(problem_, settings_, options_);
  if (!problem_.is_self)
    hint_at_circles(comparison_.targets, comparison_.queries, options_, monitor_);
  if (!settings_.threshold_warning.empty()) monitor_.warn(settings_.threshold_warning);
}

void Search::require_seeds() const {
  if (settings_.kind != SearchKind::kExact) return;
  throw UsageError(
      "--exact, protein, and --matrix without a seed flag use the exact search, which has no "
      "seeds or bands");
}

void Search::set_threshold(Decimal threshold) {
  log_.stats.threshold = threshold;
  problem_.threshold = Ratio{threshold.millionths(), model_.unit}.reduced();
}

bool Search::anything_can_pass() const {
  return settings_.limit > 0 && problem_.threshold < Ratio{model_.best_pair(), 2};
}

PartialList& Search::list() {
  if (!list_) {
    list_.emplace(problem_, settings_, log_);
    if (anything_can_pass() && settings_.kind != SearchKind::kSpaced)
      run_upper_tiers(*list_, *index_);
  }
  return *list_;
}

void Search::skip_upper_tiers() { list_.emplace(problem_, settings_, log_); }

const LocalProblem& Search::last_tier() {
  return problem_.mask == Mask::kResidues ? list().remainder().problem() : problem_;
}

Candidates Search::find_candidates(Shard shard) {
  if (!anything_can_pass()) return {};
  if (settings_.kind == SearchKind::kSpaced) {
    Candidates anchors{
        find_anchors(problem_, comparison_.targets, comparison_.queries, options_, shard)};
    log_.end_stage("seed");
    return anchors;
  }
  return detail::find_candidates(last_tier(), settings_, *index_, shard, log_);
}

void Search::warn_of_skipped(std::int64_t skipped) {
  if (options_.seed_mask == SeedMask::kAuto) return;  // Skipping them is what it asks for.
  warn_of_skipped_seeds(problem_, skipped, settings_.max_occurrences, log_.warned_of_repeats);
}

std::vector<Alignment> Search::chained_alignments(std::vector<Path> paths) {
  set_threshold(settings_.threshold);
  ChainedPaths chained = keep_syntenic(problem_, std::move(paths));
  chained.paths.resize(std::min(chained.paths.size(), settings_.reported));
  log_.end_stage("synteny");
  return locator().alignments(std::move(chained.paths), chained.chains);
}

LocalResult Search::solve(std::optional<Candidates> candidates) {
  while (true) {
    if (anything_can_pass() && list().wanted() > 0)
      solve_candidates(list(), last_tier(),
                       candidates ? std::move(*candidates) : find_candidates());

    candidates.reset();
    if (list().has_deferred_bands() && list().wanted() > 0) continue;
    const Decimal threshold = log_.stats.threshold;
    if (!settings_.lowers_threshold || threshold == Decimal() || list().answers_every_query())
      break;
    // Step down gently, since each step lets through many times more chance alignments; but once
    // a single pair passes, there is nothing left to filter.
    const bool is_low = problem_.cutoff(problem_.threshold) <
                        Int128{model_.best_pair()} * problem_.threshold.denominator;
    set_threshold(is_low ? Decimal() : Decimal::from_millionths(threshold.millionths() * 2 / 3));
    list().forget_remainder();
    log_.bands.clear();
    log_.stats.skipped_seeds = 0;
  }
  warn_of_skipped(log_.stats.skipped_seeds);

  std::vector<Path> paths = list().take();
  LocalResult result{options_.synteny ? chained_alignments(std::move(paths))
                                      : locator().alignments(std::move(paths)),
                     log_.stats, locator().bands(log_.bands)};
  if (result.alignments.empty())
    hint_if_empty(problem_, settings_, options_, comparison_.targets, comparison_.queries);
  if (settings_.gives_evalues) set_evalues(problem_, result.alignments);
  result.stats.cells = work_.cells;
  result.stats.dinkelbach_iterations = work_.dinkelbach_iterations;
  return result;
}

std::vector<Match> Search::matches() {
  if (settings_.kind == SearchKind::kSpaced)
    throw UsageError("--seed-mask and --matrix use spaced seeds, which are no exact matches");
  SeedHarvest harvest = harvest_seeds(problem_, settings_, *index_, {}, false, log_);
  warn_of_skipped(harvest.skipped);
  return locator().matches(std::move(harvest.seeds));
}

std::vector<Band> Search::bands() {
  skip_upper_tiers();
  SeedHarvest harvest = find_candidates().harvest;
  warn_of_skipped(harvest.skipped);
  const BandRules rules{settings_.band_width, settings_.min_weight};
  return locator().bands(
      settings_.kind != SearchKind::kFixedBands
          ? clipped_bands(std::move(harvest.seeds), problem_.target, query_, rules).bands
          : whole_diagonal_bands(std::move(harvest.seeds), problem_.target, query_, rules));
}

LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution) {
  LocalResult result;
  run_on_threads(execution, [&] {
    Search search(comparison, options, execution);
    search.warn_of_input();
    result = search.solve();
  });
  return result;
}

}  // namespace normalign::detail
