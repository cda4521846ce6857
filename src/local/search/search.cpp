#include "local/search/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "local/chance/threshold.hpp"
#include "local/plan/memory_need.hpp"
#include "local/preset/preset.hpp"
#include "local/preset/short_queries.hpp"
#include "local/rounds/list_rounds.hpp"
#include "local/rounds/repeat_warnings.hpp"
#include "local/rounds/rivals.hpp"
#include "local/rounds/spaced_search.hpp"
#include "local/search/degenerate.hpp"
#include "local/search/each_record.hpp"
#include "local/search/filters.hpp"
#include "local/search/hints.hpp"
#include "local/search/used_up_hint.hpp"
#include "local/solve/trimming.hpp"
#include "normalign/options.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"
#include "simd/dispatch.hpp"

namespace normalign::detail {
namespace {

Comparison with_cache(Comparison comparison) {
  std::shared_ptr<MapTargetCache>& cache = comparison.shared.map_targets;
  if (!cache) cache = std::make_shared<MapTargetCache>();
  return comparison;
}

const char* name_of(SearchKind kind) {
  if (kind == SearchKind::kExact) return "exact";
  return kind == SearchKind::kFixedBands ? "fixed-bands" : "seeded";
}

}  // namespace

Search::Search(const Comparison& comparison, const LocalOptions& options,
               const Execution& execution)
    : execution_(execution),
      comparison_(with_cache(comparison)),
      options_(expand_preset(comparison.targets, comparison.queries, comparison.is_self, options,
                             comparison_.shared, execution)),
      monitor_(execution),
      model_(checked_model(options_, comparison.targets, comparison.queries, comparison.is_self)),
      target_(target_axis()),
      query_(Axis::of_queries(
          comparison.queries, model_,
          model_.alphabet == Alphabet::kProtein ? Strands::kPlus : options_.strand,
          options_.circular, map_target_ ? Layout::kSortedOnDemand : Layout::kAsGiven)),
      plan_(make_plan(options_, model_, target_, query_, comparison.is_self)),
      problem_{model_,
               target_,
               query_,
               comparison.is_self,
               plan_.length_offset,
               {},
               options_.mask,
               resolve_simd(execution.simd),
               monitor_,
               work_} {
  // Only in wide spans does AVX-512 repay its slower clock.
  if (execution.simd == Simd::kAuto) problem_.wide_simd = available_simd().front();
  set_threshold(plan_.threshold);
  plan_.rounds = plan_rounds(plan_, problem_);
  for (const Round& round : plan_.rounds) {
    log_.stats.rounds.push_back({name_of(round, plan_.kind),
                                 round.threshold.to_double() * model_.to_decimal(1).to_double()});
  }
  if (!plan_.is_map) problem_.threshold = last_list_round(plan_).threshold;
  problem_.lists_genome_repeats = problem_.is_self && plan_.kind == SearchKind::kSeeded &&
                                  !ends_with_long_words() &&
                                  target_.known_bases() >= tuning::kSmallestGenome;
  if (options.preset) log_.stats.flags = to_flags(options_);
  log_.stats.search = name_of(plan_.kind);
  log_.stats.simd = simd_name(problem_.simd);
  log_.stats.threads = thread_count(execution);
  log_.stats.length_offset = plan_.length_offset;
  log_.stats.min_match = plan_.min_match;
  log_.stats.band_width = plan_.band_width;
  log_.stats.min_weight = plan_.min_weight;
  log_.stats.max_occurrences = plan_.max_occurrences;
  log_.end_stage("prepare");
}

Axis Search::target_axis() {
  SharedWork& shared = comparison_.shared;
  require_memory(memory_need(options_, model_, comparison_.targets, comparison_.queries,
                             comparison_.is_self, shared.backbone != nullptr),
                 "this local search");
  const std::shared_ptr<MapTargetCache> cache = std::exchange(shared.map_targets, nullptr);
  const Circular circular = options_.circular;
  if (is_map(options_, model_)) {
    map_target_ = cache->get(comparison_.targets, model_, circular, options_.seed_mask);
    return map_target_->axis();
  }
  const bool is_kept = comparison_.index && model_.is_plain_dna() &&
                       (circular == Circular::kNone || circular == Circular::kQuery);
  index_ = is_kept ? comparison_.index(model_)
                   : std::make_shared<TargetIndex>(
                         Axis::of_targets(comparison_.targets, model_, circular),
                         options_.best &&
                             2 * total_residues(comparison_.targets) < SuffixIndex::kBlockSize);
  return index_->axis();
}

void Search::warn_of_input() {
  if (plan_.kind == SearchKind::kSpaced && plan_.seed_mask == SeedMask::kCase &&
      (target_.is_all_lower_case() || query_.is_all_lower_case())) {
    monitor_.warn(
        "--seed-mask case: an input is nearly all in lower case, and so has few seeds or none; "
        "--seed-mask auto ignores the case of such a file");
  }
  hint_at_short_queries(problem_, plan_, options_);
  if (!problem_.is_self)
    hint_at_circles(comparison_.targets, comparison_.queries, options_, monitor_);
  if (!plan_.threshold_warning.empty()) monitor_.warn(plan_.threshold_warning);
}

bool Search::ends_with_long_words() const {
  return !plan_.is_map && last_list_round(plan_).source == Source::kLongWords;
}

void Search::set_threshold(Decimal threshold) {
  log_.stats.threshold = threshold;
  problem_.threshold = Ratio{threshold.millionths(), model_.unit}.reduced();
  problem_.lowest_threshold = problem_.threshold;
}

bool Search::anything_can_pass() const {
  return plan_.limit > 0 && problem_.threshold < Ratio{model_.best_pair(), 2};
}

PartialList& Search::list() {
  if (!list_) {
    list_.emplace(problem_, plan_, log_);
    if (anything_can_pass()) run_upper_rounds(*list_, *index_);
  }
  return *list_;
}

void Search::skip_upper_rounds() { list_.emplace(problem_, plan_, log_); }

const LocalProblem& Search::last_round() {
  return uses_up_residues(problem_.mask) && !plan_.is_map ? list().remainder().problem() : problem_;
}

Candidates Search::find_candidates(Shard shard) {
  if (!anything_can_pass()) return {};
  if (!plan_.is_map)
    return candidates_of(last_list_round(plan_), last_round(), plan_, *index_, shard, log_);
  Map map(problem_, plan_, map_target_, log_);
  const std::vector<AnchorChain>* const planned = comparison_.shared.backbone;
  Candidates candidates{.pieces = planned != nullptr ? map.align(*planned, shard)
                                                     : map.align(map.backbone(), shard)};
  if (shard.index == 0) candidates.harvest.matches = log_.stats.seeds;
  return candidates;
}

std::vector<AnchorChain> Search::backbone() {
  if (!plan_.is_map || !anything_can_pass()) return {};
  return Map(problem_, plan_, map_target_, log_).backbone();
}

void Search::warn_of_skipped(std::int64_t skipped) {
  if (options_.seed_mask == SeedMask::kAuto) return;  // Skipping them is what it asks for.
  if (skipped > 0 && ends_with_long_words()) {
    return monitor_.warn_incomplete(
        fmt::format("skipped {} words and pairs of copies of frequent repeats, so alignments "
                    "between such copies may be missing",
                    skipped));
  }
  warn_of_skipped_seeds(problem_, skipped, plan_.max_occurrences, log_.warned_of_repeats);
}

std::vector<Alignment> Search::chained_alignments(const std::vector<Path>& list,
                                                  std::optional<AlignedPieces> pieces) {
  set_threshold(plan_.threshold);
  if (!anything_can_pass()) return {};
  Map map(problem_, plan_, std::move(map_target_), log_);
  bool has_freed_bases = !list.empty() && map.adopt(list);
  while (has_freed_bases) {
    list_.emplace(problem_, plan_, log_).use_up(map.blocks());
    problem_.threshold = last_list_round(plan_).threshold;
    const std::vector<Path> longer = finish_list(std::nullopt);
    set_threshold(plan_.threshold);
    has_freed_bases = map.adopt(longer);
  }
  map.run_rounds(std::move(pieces));
  map.keep_chains();
  if (plan_.is_map && options_.circular == Circular::kNone) {  // To make room for the CIGARs.
    target_.unload();
    release_freed_memory();
  }
  ChainedPaths chained = map.take(plan_.reported);
  return locator().alignments(std::move(chained.paths), chained.chains, chained.qualities);
}

std::vector<Path> Search::finish_list(std::optional<Candidates> candidates) {
  while (true) {
    if (anything_can_pass() && list().wanted() > 0) {
      log_.run_round(last_list_round(plan_), [&] {
        const std::size_t earlier = list().size();
        solve_round(list(), last_list_round(plan_), last_round(),
                    candidates ? std::move(*candidates) : find_candidates());
        return list().size() - earlier;
      });
    }
    candidates.reset();
    if (list().has_deferred_bands() && list().wanted() > 0) continue;
    const Decimal threshold = log_.stats.threshold;
    if (!plan_.lowers_threshold || threshold == Decimal() ||
        (plan_.is_per_query && problem_.is_self ? list().answers_every_query() : list().size() > 0))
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
  std::vector<Path> paths = list().take();
  if (options_.trim_to_identity)
    trim_to_identity(problem_, plan_.trimmed_identity, plan_.trimmed_length, plan_.is_per_query,
                     paths);
  return paths;
}

std::vector<Alignment> Search::listed_alignments(std::vector<Path> list) {
  std::vector<std::int64_t> qualities;
  if (plan_.gives_qualities) qualities = qualities_in(problem_, list);
  if (plan_.reported != kNoLimit) {
    std::vector<std::size_t> counts(plan_.is_per_query ? comparison_.queries.size() : 1);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (counts[plan_.is_per_query ? query_.segment_at(list[k].box.left).record : 0]++ >=
          plan_.reported)
        continue;
      if (!qualities.empty()) qualities[kept] = qualities[k];
      std::swap(list[kept++], list[k]);
    }
    list.resize(kept);
  }
  return locator().alignments(std::move(list), {}, qualities);
}

void Search::search_again(const std::vector<std::size_t>& records, LocalOptions options,
                          std::vector<Alignment>& alignments) {
  if (records.empty()) return;
  Sequences queries;
  for (const std::size_t record : records) queries.push_back(comparison_.queries[record]);
  options.scoring.alphabet = model_.alphabet;
  options.degenerate = false;
  Execution unheard = execution_;
  unheard.on_warning = nullptr;
  const Comparison few{comparison_.targets, queries, false,
                       [this](const ScoreModel&) { return index_; }};
  std::erase_if(alignments, [&](const Alignment& row) {
    return std::ranges::binary_search(records, row.query);
  });
  std::int64_t links = 0;
  for (const Alignment& row : alignments) links = std::max(links, row.link.value_or(0));
  for (Alignment& row : Search(few, options, unheard).solve().alignments) {
    row.query = records[row.query];
    if (row.link) *row.link += links;
    alignments.push_back(std::move(row));
  }
  std::ranges::stable_sort(alignments, {}, &Alignment::query);
}

void Search::search_unanswered(std::vector<Alignment>& alignments) {
  std::vector<bool> is_answered(comparison_.queries.size());
  for (const Alignment& row : alignments) is_answered[row.query] = true;
  std::vector<std::size_t> records;
  for (std::size_t record = 0; record < is_answered.size(); ++record) {
    if (!is_answered[record]) records.push_back(record);
  }
  LocalOptions options = options_;
  if (plan_.kind == SearchKind::kSeeded) options.min_match = plan_.min_match;
  search_again(records, options, alignments);
}

void Search::search_degenerate(std::vector<Alignment>& alignments) {
  for (const bool are_primers : {true, false}) {
    std::vector<std::size_t> records;
    for (std::size_t record = 0; record < comparison_.queries.size(); ++record) {
      const Sequence& query = comparison_.queries[record];
      if (is_degenerate(query) && are_primers == (query.residues.size() <= tuning::kLongestPrimer))
        records.push_back(record);
    }
    LocalOptions options = with_degenerate_scores(options_, model_, !are_primers);
    options.exact = options.exact || are_primers;
    options.fixed_bands = false;
    if (!options.exact) options.min_match = plan_.min_match;
    search_again(records, options, alignments);
  }
  for (Alignment& row : alignments) {
    const Sequence& query = comparison_.queries[row.query];
    if (is_degenerate(query)) mark_degenerate_matches(row, comparison_.targets[row.target], query);
  }
}

LocalResult Search::solve(std::optional<Candidates> candidates) {
  LocalResult result;
  if (plan_.is_map) {
    if (candidates) log_.stats.seeds = candidates->harvest.matches;
    result.alignments = chained_alignments(
        {}, candidates ? std::optional(std::move(candidates->pieces)) : std::nullopt);
  } else if (plan_.keeps_chains) {
    result.alignments = chained_alignments(finish_list(std::move(candidates)), std::nullopt);
  } else {
    result.alignments = listed_alignments(finish_list(std::move(candidates)));
  }
  if (plan_.gives_evalues) set_evalues(problem_, result.alignments);
  if (plan_.is_per_query && !problem_.is_self) {
    if (plan_.lowers_threshold && !result.alignments.empty()) search_unanswered(result.alignments);
    if (options_.degenerate) search_degenerate(result.alignments);
  }
  warn_of_skipped(log_.stats.skipped_seeds);
  result.stats = log_.stats;
  result.bands = locator().bands(log_.bands);
  if (result.alignments.empty())
    hint_if_empty(problem_, plan_, options_, comparison_.targets, comparison_.queries);
  if (options_.mask == Mask::kResidues && !problem_.is_self && !plan_.is_per_query &&
      plan_.reported == kNoLimit && model_.alphabet == Alphabet::kDna)
    hint_if_target_is_used_up(comparison_.targets, comparison_.queries, result.alignments,
                              execution_);
  apply_filters(result, options_, execution_);
  result.stats.cells = work_.cells;
  result.stats.dinkelbach_iterations = work_.dinkelbach_iterations;
  return result;
}

std::vector<Match> Search::matches() {
  require(Task::kMatches);
  SeedHarvest harvest = harvest_seeds(problem_, plan_, *index_, {}, false, log_);
  warn_of_skipped(harvest.skipped);
  return locator().matches(std::move(harvest.seeds));
}

std::vector<Band> Search::bands() {
  require(Task::kBands);
  skip_upper_rounds();
  SeedHarvest harvest =
      plan_.is_map ? search_densely(problem_, plan_, Odds(problem_), stretches_of(target_),
                                    stretches_of(query_))
                   : detail::find_candidates(last_round(), plan_, *index_, {}, log_).harvest;
  warn_of_skipped(harvest.skipped);
  const BandRules rules{plan_.band_width, plan_.min_weight};
  return locator().bands(
      plan_.kind != SearchKind::kFixedBands
          ? clipped_bands(std::move(harvest.seeds), problem_.target, query_, rules).bands
          : whole_diagonal_bands(std::move(harvest.seeds), problem_.target, query_, rules));
}

LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution) {
  LocalResult result;
  run_on_threads(execution, [&] {
    if (has_search_for_each_record(comparison, options)) {
      result = search_each_record(with_cache(comparison), options, execution);
      return;
    }
    Search search(comparison, options, execution);
    search.warn_of_input();
    result = search.solve();
  });
  return result;
}

}  // namespace normalign::detail
