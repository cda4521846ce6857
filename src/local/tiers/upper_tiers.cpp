#include "local/tiers/upper_tiers.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "local/chance/chance_model.hpp"
#include "local/exact/heavy_runs.hpp"
#include "local/seeded/bridges.hpp"
#include "local/tiers/anchors.hpp"
#include "local/tiers/chain_path.hpp"
#include "local/tiers/spine_list.hpp"

namespace normalign::detail {
namespace {

enum class Solver { kSpines, kBands };

struct SeededTier {
  int percent = 0;  // Of the highest possible threshold.
  Solver solver = Solver::kBands;
  WordSampling sampling;
  std::int64_t max_occurrences = 0;
  int weight_percent = 0;  // Of the shortest alignment that can pass.
  /// Its seeds can miss a long alignment of low identity, which is harmless only where most of the
  /// input has aligned already.
  bool is_for_close_pairs = false;
};

constexpr std::array<SeededTier, 5> kSeededTiers{{
    {90, Solver::kSpines, {24, 7, 4}, 4, 70},
    {80, Solver::kSpines, {20, 4, 3}, 16, 70},
    {60, Solver::kBands, {18, 3, 2}, 32, 60},
    {40, Solver::kBands, {14, 2, 1}, 64, 60},
    {24, Solver::kBands, {14, 2, 1}, 64, 80, true},
}};
constexpr std::array<int, 6> kExactPercents{98, 95, 91, 87, 83, 78};

/// Tiers above chance each let this many times more through, and stay this far below the flood.
constexpr double kChanceStep = 16;
constexpr double kLeastFlood = 4096;
constexpr int kChanceTiers = 3;

/// Shorter input is solved as fast in one tier.
constexpr std::int64_t kLeastTieredBases = 150'000;
/// Sampling can miss an alignment shorter than this.
constexpr std::int64_t kLeastSampledAlignment = 200;

Ratio percent_of_highest(const ScoreModel& model, int percent) {
  std::int64_t matches = 0;
  for (Code base = 0; base < kUnknownBase; ++base) matches += model.pair(base, base);
  return Ratio{matches * percent, std::int64_t{200} * kUnknownBase}.reduced();
}

std::int64_t shorter_side(const LocalProblem& problem) {
  const std::span<const Segment> columns = problem.query.segments();
  const int strands = !columns.empty() && columns.front().strand != columns.back().strand ? 2 : 1;
  return std::min(problem.target.known_bases(), problem.query.known_bases() / strands);
}

void run_seeded_tier(PartialList& list, const SeededTier& rules, const LocalProblem& tier) {
  const Settings& settings = list.settings();
  AnchorRules anchor_rules{rules.sampling, settings.min_match,
                           std::min(rules.max_occurrences, settings.max_occurrences)};
  // At most one sample in sixteen may match by chance.
  const auto rare_word =
      static_cast<int>(std::bit_width(static_cast<std::size_t>(tier.target.size())) / 2 + 2);
  anchor_rules.sampling.word =
      std::clamp(rare_word, rules.sampling.word, WordSampling::kLongestWord);
  SeedHarvest anchors = find_anchors(tier, anchor_rules);
  list.log().stats.seeds += anchors.matches;
  list.log().end_stage("seed");

  const std::int64_t min_weight =
      std::max(tier.shortest_passing() * rules.weight_percent / 100, settings.min_weight);
  const Position reach = bridge_reach(tier);
  std::vector<std::vector<Seed>> groups =
      seed_groups(std::move(anchors.seeds), tier.target, tier.query, {reach, min_weight, reach});
  std::vector<AnchorChain> chains = chain_groups(tier, std::move(groups), min_weight);
  std::vector<Seed> chained;
  if (rules.solver == Solver::kBands || settings.keeps_bands) {
    for (const AnchorChain& chain : chains)
      chained.insert(chained.end(), chain.begin(), chain.end());
  }
  const BandRules band_rules{settings.band_width, 0};
  if (rules.solver == Solver::kBands)
    return list.add_from(tier, std::move(chained), band_rules, growth_threshold(tier));

  list.keep_bands(clipped_bands(std::move(chained), tier.target, tier.query, band_rules).bands);
  list.log().stats.bands += std::ssize(chains);
  list.log().end_stage("bands");
  if (chains.empty()) return;
  tier.monitor.begin_stage("following long matches", std::ssize(chains));
  const auto make_path = [&](std::size_t index) {
    Path path = path_along(tier, chains[index]);
    tier.monitor.advance(1);
    return path;
  };
  list.add(
      list_along_paths(tier, list.remainder().masks(), chains.size(), make_path, list.wanted()));
  list.log().end_stage("align");
}

void run_seeded_tiers(PartialList& list) {
  const LocalProblem& whole = list.whole();
  if (whole.mask != Mask::kResidues && whole.mask != Mask::kBox) return;
  if (shorter_side(whole) < kLeastTieredBases) return;
  // Otherwise the last tier grows the same bands again, and no tier spares it any.
  const bool bands_pay = whole.mask == Mask::kResidues || list.settings().limit != kNoLimit;
  for (const SeededTier& rules : kSeededTiers) {
    const Ratio lambda = percent_of_highest(whole.model, rules.percent);
    if (list.wanted() == 0 || !(whole.threshold < lambda)) return;
    if (rules.solver == Solver::kBands && !bands_pay) return;
    const LocalProblem tier = list.remainder().problem().at(lambda);
    if (tier.shortest_passing() < kLeastSampledAlignment) return;
    if (rules.is_for_close_pairs && 2 * shorter_side(tier) > shorter_side(whole)) return;
    run_seeded_tier(list, rules, tier);
  }
}

void run_exact_tiers(PartialList& list) {
  const LocalProblem& whole = list.whole();
  if (whole.mask != Mask::kResidues || !whole.model.is_plain_dna()) return;
  for (const int percent : kExactPercents) {
    const Ratio lambda = percent_of_highest(whole.model, percent);
    if (list.wanted() == 0 || !(whole.threshold < lambda)) return;
    const LocalProblem tier = list.remainder().problem().at(lambda);
    std::optional<std::vector<Span>> spans = spans_from_heavy_runs(tier);
    if (!spans) return list.log().end_stage("grow");
    list.add_from(tier, source_of(tier.regions_of(std::move(*spans))));
  }
}

/// Where chance would give far more alignments than are asked for, a threshold that it does not
/// flood may already give enough.
void run_tiers_above_chance(PartialList& list, TargetIndex& index) {
  const LocalProblem& whole = list.whole();
  const Settings& settings = list.settings();
  if (settings.limit == kNoLimit || settings.kind == SearchKind::kFixedBands) return;
  const ChanceModel chance(whole);
  const double flood = chance.expected(
      whole.threshold.to_double() * whole.model.to_decimal(1).to_double(), whole.length_offset);
  double count = static_cast<double>(settings.limit) / kChanceStep;
  for (int step = 0; step < kChanceTiers && list.wanted() > 0 && count * kLeastFlood < flood;
       ++step, count *= kChanceStep) {
    const Ratio lambda{chance.threshold_for(count, whole.length_offset).millionths(),
                       whole.model.unit};
    if (!(whole.threshold < lambda && lambda < Ratio{whole.model.best_pair(), 2})) return;
    const LocalProblem tier = list.remainder().problem().at(lambda);
    solve_candidates(list, tier, find_candidates(tier, settings, index, {}, list.log()));
  }
}

}  // namespace

void run_upper_tiers(PartialList& list, TargetIndex& index) {
  if (list.settings().is_per_query) return;
  if (list.settings().kind == SearchKind::kSeeded) run_seeded_tiers(list);
  if (list.settings().kind == SearchKind::kExact) run_exact_tiers(list);
  if (list.wanted() > 0) run_tiers_above_chance(list, index);
}

}  // namespace normalign::detail
