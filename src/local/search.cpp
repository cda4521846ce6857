#include "local/search.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "local/chance/threshold.hpp"
#include "local/exact/hit_growth.hpp"
#include "local/seeded/seeded_regions.hpp"
#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

double total_residues(const Sequences& sequences) {
  double total = 0;
  for (const Sequence& sequence : sequences) total += static_cast<double>(sequence.residues.size());
  return total;
}

ScoreModel checked_model(const Comparison& comparison, const LocalOptions& options) {
  check_options(options);
  ScoreModel model = make_score_model(options.scoring, Defaults::kNormalizedLocal,
                                      comparison.targets, comparison.queries);
  if (model.alphabet == Alphabet::kProtein && options.strand == Strands::kMinus) {
    throw UsageError("--strand: protein has no minus strand");
  }
  // Letters and codes; and then a block's suffix array and table, or the scan's packed codes.
  const double rows = total_residues(comparison.targets);
  const double columns = total_residues(comparison.queries);
  const bool is_exact = options.exact || !model.is_plain_dna();
  const double working =
      is_exact ? rows + 2 * columns : 6 * std::min<double>(rows, SuffixIndex::kBlockSize);
  require_memory(2 * rows + 3 * columns + working, "this local search");
  return model;
}

std::shared_ptr<TargetIndex> index_for(const Comparison& comparison, const ScoreModel& model) {
  if (comparison.index && model.is_plain_dna()) return comparison.index(model);
  return std::make_shared<TargetIndex>(Axis::of_targets(comparison.targets, model), false);
}

const char* name_of(SearchKind kind) {
  if (kind == SearchKind::kExact) return "exact";
  return kind == SearchKind::kSeeded ? "seeded" : "fixed-bands";
}

}  // namespace

void Candidates::add(const Candidates& more) {
  harvest.seeds.insert(harvest.seeds.end(), more.harvest.seeds.begin(), more.harvest.seeds.end());
  harvest.matches += more.harvest.matches;
  harvest.skipped += more.harvest.skipped;
  hits.boxes.insert(hits.boxes.end(), more.hits.boxes.begin(), more.hits.boxes.end());
  hits.prefix_pairs = std::max(hits.prefix_pairs, more.hits.prefix_pairs);
}

Search::Search(const Comparison& comparison, const LocalOptions& options,
               const Execution& execution)
    : comparison_(comparison),
      monitor_(execution),
      model_(checked_model(comparison, options)),
      index_(index_for(comparison, model_)),
      query_(Axis::of_queries(
          comparison.queries, model_,
          model_.alphabet == Alphabet::kProtein ? Strands::kPlus : options.strand)),
      settings_(choose_settings(options, model_, index_->axis(), query_, comparison.is_self)),
      problem_{model_,
               index_->axis(),
               query_,
               comparison.is_self,
               settings_.length_offset,
               {},
               options.mask,
               resolve_simd(execution.simd),
               monitor_,
               work_} {
  set_threshold(settings_.threshold);
  stats_.search = name_of(settings_.kind);
  stats_.simd = simd_name(problem_.simd);
  stats_.threads = thread_count(execution);
  stats_.length_offset = settings_.length_offset;
  stats_.min_match = settings_.min_match;
  stats_.band_width = settings_.band_width;
  stats_.min_weight = settings_.min_weight;
  stats_.max_occurrences = settings_.max_occurrences;
  end_stage("prepare");
}

void Search::warn_of_flood() {
  if (!settings_.threshold_warning.empty()) monitor_.warn(settings_.threshold_warning);
}

void Search::require_seeds() const {
  if (settings_.kind != SearchKind::kExact) return;
  throw UsageError(
      "--exact, --matrix and protein use the exact search, which has no seeds or bands");
}

void Search::set_threshold(Decimal threshold) {
  stats_.threshold = threshold;
  problem_.threshold = Ratio{threshold.millionths(), model_.unit}.reduced();
}

bool Search::anything_can_pass() const {
  return settings_.limit > 0 && problem_.threshold < Ratio{model_.best_pair(), 2};
}

void Search::end_stage(const std::string& name) {
  const auto now = std::chrono::steady_clock::now();
  auto stage = std::find_if(stats_.seconds.begin(), stats_.seconds.end(),
                            [&](const auto& entry) { return entry.first == name; });
  if (stage == stats_.seconds.end()) stage = stats_.seconds.emplace(stage, name, 0.0);
  stage->second += std::chrono::duration<double>(now - stage_start_).count();
  stage_start_ = now;
}

SeedHarvest Search::harvest_seeds(Shard shard, bool tested) {
  SeedRules rules{settings_.min_match, settings_.max_occurrences, {}, {}};
  if (tested) rules.test = choose_flank_test(problem_);
  if (problem_.is_self) {
    rules.admits = [this](Position row, Position column) {
      return problem_.frame_at(row, column).has_value();
    };
  }
  const std::int64_t chunks = (query_.size() - 1) / kSeedChunk + 1;
  const std::int64_t first = shard.first(chunks * index_->block_count());
  const std::int64_t last = shard.last(chunks * index_->block_count());
  monitor_.begin_stage("seeding", last - first);
  SeedHarvest harvest;
  for (std::int64_t block = first / chunks; first < last && block * chunks < last; ++block) {
    monitor_.poll();
    const std::shared_ptr<const SuffixIndex> index = index_->block(block);
    end_stage("index");
    find_seeds(*index, problem_.target, query_, rules,
               std::max<std::int64_t>(first - block * chunks, 0),
               std::min(last - block * chunks, chunks), monitor_, harvest);
    end_stage("seed");
  }
  return harvest;
}

Candidates Search::find_candidates(Shard shard) {
  Candidates candidates;
  if (!anything_can_pass()) return candidates;
  if (settings_.kind == SearchKind::kExact) {
    candidates.hits = scan_matrix(problem_, shard);
    end_stage("scan");
  } else {
    candidates.harvest = harvest_seeds(shard, settings_.kind == SearchKind::kSeeded);
  }
  return candidates;
}

RegionSource Search::find_regions(Candidates candidates) {
  if (settings_.kind == SearchKind::kExact) {
    return source_of(problem_.regions_of(grow_hits(problem_, candidates.hits)));
  }
  stats_.seeds = candidates.harvest.matches;
  stats_.skipped_seeds = candidates.harvest.skipped;
  const BandRules rules{settings_.band_width, settings_.min_weight};
  if (settings_.kind == SearchKind::kFixedBands) {
    auto bands =
        whole_diagonal_bands(std::move(candidates.harvest.seeds), problem_.target, query_, rules);
    if (settings_.keeps_bands) kept_bands_ = locate_bands(bands);
    const std::size_t count = bands.size();
    return {count, [this, kept = std::move(bands)](std::size_t index) {
              return region_of(problem_, kept[index]);
            }};
  }
  GrownBands grown;
  {
    ClippedBands clipped =
        clipped_bands(std::move(candidates.harvest.seeds), problem_.target, query_, rules);
    if (settings_.keeps_bands) kept_bands_ = locate_bands(clipped.bands);
    clipped.bands = std::vector<SeedBand>();  // Frees them.
    end_stage("bands");
    grown = grow_bands(problem_, clipped.seeds, settings_.band_width, settings_.max_occurrences);
  }
  stats_.skipped_seeds += grown.crowded_seeds;
  return source_of(problem_.regions_of(std::move(grown.spans)));
}

void Search::warn_of_skipped(std::int64_t skipped) {
  if (skipped == 0) return;
  monitor_.warn_incomplete(
      fmt::format("skipped {} seeds in repeats too frequent for --max-occurrences {}; raise it to "
                  "find more alignments between repeats",
                  skipped, settings_.max_occurrences));
}

template <class Located>
Located Search::locate(const Box& box) const {
  const Segment& rows = problem_.target.segment_at(box.top);
  const Segment& columns = query_.segment_at(box.left);
  Located located;
  located.target = rows.record;
  located.query = columns.record;
  located.strand = columns.strand;
  located.target_start = comparison_.targets[rows.record].residues_before + (box.top - rows.start);
  located.query_start =
      comparison_.queries[columns.record].residues_before +
      (columns.strand == Strand::kPlus ? box.left - columns.start : columns.end - box.right);
  if constexpr (requires { located.target_end; }) {
    located.target_end = located.target_start + (box.bottom - box.top);
    located.query_end = located.query_start + (box.right - box.left);
  }
  return located;
}

LocalResult Search::solve(Candidates candidates) {
  std::vector<Path> paths;
  while (true) {
    if (anything_can_pass()) {
      const RegionSource regions = find_regions(std::move(candidates));
      stats_.bands = static_cast<std::int64_t>(regions.count);
      end_stage("grow");
      paths = greedy_list(problem_, regions, settings_.limit);
      end_stage("align");
    }
    if (!paths.empty() || !settings_.lowers_threshold || stats_.threshold == Decimal()) break;
    // Step down gently, since each step lets through many times more chance alignments; but once
    // a single pair passes, there is nothing left to filter.
    const bool is_low = problem_.cutoff(problem_.threshold) <
                        Int128{model_.best_pair()} * problem_.threshold.denominator;
    set_threshold(is_low ? Decimal()
                         : Decimal::from_millionths(stats_.threshold.millionths() * 2 / 3));
    candidates = find_candidates();
  }
  warn_of_skipped(stats_.skipped_seeds);

  LocalResult result;
  result.alignments.reserve(paths.size());
  for (Path& path : paths) {
    auto alignment = locate<Alignment>(path.box);
    alignment.score = model_.to_decimal(path.score);
    alignment.normalized_score = alignment.score.to_double() /
                                 static_cast<double>(path.residues() + settings_.length_offset);
    alignment.cigar = std::move(path.cigar);
    result.alignments.push_back(std::move(alignment));
  }
  if (settings_.gives_evalues) set_evalues(problem_, result.alignments);
  stats_.cells = work_.cells;
  stats_.dinkelbach_iterations = work_.dinkelbach_iterations;
  result.stats = stats_;
  result.bands = std::move(kept_bands_);
  return result;
}

std::vector<Match> Search::matches() {
  SeedHarvest harvest = harvest_seeds({}, false);
  warn_of_skipped(harvest.skipped);
  sort_seeds(harvest.seeds);
  std::vector<Match> matches;
  matches.reserve(harvest.seeds.size());
  for (const Seed& seed : harvest.seeds) {
    matches.push_back(
        locate<Match>({seed.row, seed.row + seed.length, seed.column, seed.column + seed.length}));
    matches.back().length = seed.length;
  }
  std::sort(matches.begin(), matches.end());
  return matches;
}

std::vector<Band> Search::bands() {
  SeedHarvest harvest = find_candidates().harvest;
  warn_of_skipped(harvest.skipped);
  const BandRules rules{settings_.band_width, settings_.min_weight};
  return locate_bands(
      settings_.kind == SearchKind::kSeeded
          ? clipped_bands(std::move(harvest.seeds), problem_.target, query_, rules).bands
          : whole_diagonal_bands(std::move(harvest.seeds), problem_.target, query_, rules));
}

std::vector<Band> Search::locate_bands(const std::vector<SeedBand>& seed_bands) const {
  std::vector<Band> bands;
  for (const SeedBand& found : seed_bands) {
    const Segment& columns = *found.columns;
    auto band = locate<Band>({found.top, found.bottom,
                              std::max(found.top + found.first_diagonal, columns.start),
                              std::min(found.bottom + found.last_diagonal, columns.end)});
    const Sequence& query = comparison_.queries[columns.record];
    const std::int64_t query_lead =
        columns.strand == Strand::kPlus ? query.residues_before : query.residues_after;
    const std::int64_t shift = (query_lead - columns.start) - (band.target_start - found.top);
    band.first_diagonal = found.first_diagonal + shift;
    band.last_diagonal = found.last_diagonal + shift;
    band.weight = found.weight;
    bands.push_back(band);
  }
  std::sort(bands.begin(), bands.end());
  return bands;
}

LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution) {
  LocalResult result;
  run_on_threads(execution, [&] {
    Search search(comparison, options, execution);
    search.warn_of_flood();
    result = search.solve(search.find_candidates());
  });
  return result;
}

}  // namespace normalign::detail
