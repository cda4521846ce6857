#include "local/rounds/candidates.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "local/problem/tuning.hpp"
#include "local/region/seeded_regions.hpp"
#include "local/rounds/hit_list.hpp"
#include "local/rounds/repeat_warnings.hpp"
#include "local/rounds/spaced_search.hpp"

namespace normalign::detail {
namespace {

/// In a one-to-one map a copy of a repeat can have one partner, so only its likeliest are tried at
/// first, and the others if it is still free afterwards.
bool defers_rivals(const LocalProblem& tier, const Plan& plan) {
  return tier.mask == Mask::kResidues && plan.kind == SearchKind::kSeeded && !plan.is_per_query;
}

}  // namespace

void Candidates::add(Candidates more) {
  harvest.add(more.harvest);
  hits.add(more.hits);
  pieces.add(std::move(more.pieces));
}

SeedHarvest harvest_seeds(const LocalProblem& tier, const Plan& plan, TargetIndex& index,
                          Shard shard, bool tested, SearchLog& log) {
  const std::int64_t chunks = (tier.query.size() - 1) / kSeedChunk + 1;
  const std::int64_t first = shard.first(chunks * index.block_count());
  const std::int64_t last = shard.last(chunks * index.block_count());
  SeedRules rules{plan.min_match, plan.max_occurrences};
  if (tested) rules.test = choose_flank_test(tier, plan.is_per_query);
  if (tested && plan.is_per_query) {
    rules.least_in_query = static_cast<Evidence>(
        tuning::kShareInSeed * kNat *
        static_cast<double>(std::min<Position>(tier.shortest_passing() - 1, tuning::kLongestSeed)));
  }
  if (tested && !defers_rivals(tier, plan)) {
    rules.on_chunk = [&, done = 0.0](std::int64_t seeds) mutable {
      const double share = ++done / static_cast<double>(chunks * index.block_count());
      warn_if_seeds_abound(tier, plan, seeds, share, log.warned_of_repeats);
    };
  }
  rules.is_self = tier.is_self;
  tier.monitor.begin_stage("seeding", last - first);
  SeedHarvest harvest;
  for (std::int64_t block = first / chunks; first < last && block * chunks < last; ++block) {
    tier.monitor.poll();
    const std::shared_ptr<const SuffixIndex> suffixes =
        index.block(block, {rules.min_match, rules.max_occurrences});
    log.end_stage("index");
    find_seeds(*suffixes, tier.target, tier.query, rules,
               std::max<std::int64_t>(first - block * chunks, 0),
               std::min(last - block * chunks, chunks), tier.monitor, harvest);
    log.end_stage("seed");
  }
  return harvest;
}

Candidates find_candidates(const LocalProblem& tier, const Plan& plan, TargetIndex& index,
                           Shard shard, SearchLog& log) {
  Candidates candidates;
  if (plan.kind == SearchKind::kExact) {
    candidates.hits = scan_matrix(tier, shard);
    log.end_stage("scan");
    return candidates;
  }
  if (plan.kind == SearchKind::kSpaced) {
    candidates.harvest = search_densely(tier, plan, Odds(tier), stretches_of(tier.target),
                                        stretches_of(tier.query), shard);
    log.end_stage("seed");
    return candidates;
  }
  TargetIndex own_index(tier.target, false);
  candidates.harvest = harvest_seeds(tier, plan, &index.axis() == &tier.target ? index : own_index,
                                     shard, plan.kind == SearchKind::kSeeded, log);
  return candidates;
}

void solve_candidates(PartialList& list, const LocalProblem& tier, Candidates candidates) {
  const Plan& plan = list.plan();
  if (plan.is_per_query) {  // A lower threshold is only for the queries that have nothing yet.
    std::erase_if(candidates.harvest.seeds,
                  [&](const Anchor& seed) { return list.answers(seed.column); });
    std::erase_if(candidates.hits.boxes, [&](const Box& hit) { return list.answers(hit.left); });
  }
  if (plan.kind == SearchKind::kExact) return add_hit_entries(list, tier, candidates.hits);

  list.log().stats.seeds += candidates.harvest.matches;
  list.log().stats.skipped_seeds += candidates.harvest.skipped;
  BandRules rules{plan.band_width, plan.min_weight};
  if (defers_rivals(tier, plan))
    rules.most_rivals = plan.max_occurrences / tuning::kOccurrencesPerRival + 1;
  if (plan.kind != SearchKind::kFixedBands)
    return list.add_from(tier, std::move(candidates.harvest.seeds), rules, tier.threshold);

  const std::vector<SeedBand> bands =
      whole_diagonal_bands(std::move(candidates.harvest.seeds), tier.target, tier.query, rules);
  list.keep_bands(bands);
  list.add_from(tier,
                {bands.size(), [&](std::size_t index) { return region_of(tier, bands[index]); }});
}

}  // namespace normalign::detail
