#include "local/candidates.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "local/exact/hit_list.hpp"
#include "local/seeded/repeat_warnings.hpp"
#include "local/seeded/seeded_regions.hpp"
#include "local/synteny/anchors.hpp"
#include "local/synteny/guide.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kOccurrencesPerRival = 64;

/// In a one-to-one map a copy of a repeat can have one partner, so only its likeliest are tried at
/// first, and the others if it is still free afterwards.
bool defers_rivals(const LocalProblem& tier, const Settings& settings) {
  return tier.mask == Mask::kResidues && settings.kind == SearchKind::kSeeded &&
         !settings.is_per_query;
}

void follow_chains(PartialList& list, const LocalProblem& tier, std::vector<Seed>& seeds) {
  const Odds odds(tier);
  sort_seeds(seeds);
  const std::vector<Chain> chains = chain_anchors(tier, odds, seeds);
  list.log().stats.bands += std::ssize(chains);
  list.log().end_stage("bands");
  list.add(list_along_chains(tier, odds, chains));
  list.log().end_stage("align");
}

}  // namespace

void Candidates::add(const Candidates& more) {
  harvest.seeds.insert(harvest.seeds.end(), more.harvest.seeds.begin(), more.harvest.seeds.end());
  harvest.matches += more.harvest.matches;
  harvest.skipped += more.harvest.skipped;
  hits.add(more.hits);
}

SeedHarvest harvest_seeds(const LocalProblem& tier, const Settings& settings, TargetIndex& index,
                          Shard shard, bool tested, SearchLog& log) {
  const std::int64_t chunks = (tier.query.size() - 1) / kSeedChunk + 1;
  const std::int64_t first = shard.first(chunks * index.block_count());
  const std::int64_t last = shard.last(chunks * index.block_count());
  SeedRules rules{settings.min_match, settings.max_occurrences};
  if (tested) rules.test = choose_flank_test(tier);
  if (tested && !defers_rivals(tier, settings)) {
    rules.on_chunk = [&, done = 0.0](std::int64_t seeds) mutable {
      const double share = ++done / static_cast<double>(chunks * index.block_count());
      warn_if_seeds_abound(tier, seeds, share, log.warned_of_repeats);
    };
  }
  if (tier.is_self) {
    rules.admits = [&tier](Position row, Position column) {
      return tier.frame_at(row, column).has_value();
    };
  }
  tier.monitor.begin_stage("seeding", last - first);
  SeedHarvest harvest;
  for (std::int64_t block = first / chunks; first < last && block * chunks < last; ++block) {
    tier.monitor.poll();
    const std::shared_ptr<const SuffixIndex> suffixes = index.block(block);
    log.end_stage("index");
    find_seeds(*suffixes, tier.target, tier.query, rules,
               std::max<std::int64_t>(first - block * chunks, 0),
               std::min(last - block * chunks, chunks), tier.monitor, harvest);
    log.end_stage("seed");
  }
  return harvest;
}

Candidates find_candidates(const LocalProblem& tier, const Settings& settings, TargetIndex& index,
                           Shard shard, SearchLog& log) {
  Candidates candidates;
  if (settings.kind == SearchKind::kExact) {
    candidates.hits = scan_matrix(tier, shard);
    log.end_stage("scan");
    return candidates;
  }
  TargetIndex own_index(tier.target, false);
  candidates.harvest =
      harvest_seeds(tier, settings, &index.axis() == &tier.target ? index : own_index, shard,
                    settings.kind == SearchKind::kSeeded, log);
  return candidates;
}

void solve_candidates(PartialList& list, const LocalProblem& tier, Candidates candidates) {
  const Settings& settings = list.settings();
  if (settings.is_per_query) {  // A lower threshold is only for the queries that have nothing yet.
    std::erase_if(candidates.harvest.seeds,
                  [&](const Seed& seed) { return list.answers(seed.column); });
    std::erase_if(candidates.hits.boxes, [&](const Box& hit) { return list.answers(hit.left); });
  }
  if (settings.kind == SearchKind::kExact) return add_hit_entries(list, tier, candidates.hits);

  list.log().stats.seeds += candidates.harvest.matches;
  list.log().stats.skipped_seeds += candidates.harvest.skipped;
  BandRules rules{settings.band_width, settings.min_weight};
  if (defers_rivals(tier, settings))
    rules.most_rivals = settings.max_occurrences / kOccurrencesPerRival + 1;
  if (settings.follows_chains) return follow_chains(list, tier, candidates.harvest.seeds);
  if (settings.kind != SearchKind::kFixedBands)
    return list.add_from(tier, std::move(candidates.harvest.seeds), rules, tier.threshold);

  const std::vector<SeedBand> bands =
      whole_diagonal_bands(std::move(candidates.harvest.seeds), tier.target, tier.query, rules);
  list.keep_bands(bands);
  list.add_from(tier,
                {bands.size(), [&](std::size_t index) { return region_of(tier, bands[index]); }});
}

}  // namespace normalign::detail
