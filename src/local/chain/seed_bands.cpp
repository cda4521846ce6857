#include "local/chain/seed_bands.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "core/disjoint_sets.hpp"
#include "local/chain/partners.hpp"
#include "local/problem/geometry.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

void clip_to_records(SeedBand& band) {
  band.first_diagonal = std::max(band.first_diagonal, band.columns->start - (band.rows->end - 1));
  band.last_diagonal = std::min(band.last_diagonal, band.columns->end - 1 - band.rows->start);
  band.top = std::max({band.top, band.rows->start, band.columns->start - band.last_diagonal});
  band.bottom = std::min({band.bottom, band.rows->end, band.columns->end - band.first_diagonal});
}

using DiagonalWeight = std::pair<Position, std::int64_t>;

void select_windows(const SeedBand& whole, const std::vector<DiagonalWeight>& weights,
                    BandRules rules, std::vector<SeedBand>& bands) {
  const std::size_t first_band = bands.size();
  // For each diagonal, take the shortest heavy stretch that starts there. The windows that hold it
  // reach from its last diagonal back, and from its first diagonal on, by the width.
  std::int64_t weight = 0;
  std::size_t end = 0;
  for (const auto& [diagonal, own_weight] : weights) {
    while (end < weights.size() && weight < rules.min_weight) weight += weights[end++].second;
    const Position last = weights[end - 1].first;
    if (weight >= rules.min_weight && last - diagonal < rules.width) {
      if (bands.size() == first_band || bands.back().last_diagonal < last - rules.width + 1) {
        bands.push_back(whole);
        bands.back().first_diagonal = last - rules.width + 1;
      }
      bands.back().last_diagonal = diagonal + rules.width - 1;
    }
    weight -= own_weight;
  }
  auto next = weights.begin();
  for (SeedBand& band : std::span(bands).subspan(first_band)) {
    for (; next != weights.end() && next->first <= band.last_diagonal; ++next) {
      if (next->first >= band.first_diagonal) band.weight += next->second;
    }
    clip_to_records(band);
  }
}

/// Consecutive seeds of one lane of diagonals.
struct LaneChain {
  Position lane = 0;
  SeedBand band;
  std::size_t first_seed = 0;
  std::size_t end_seed = 0;
};

bool share_records(const SeedBand& a, const SeedBand& b) {
  return a.rows == b.rows && a.columns == b.columns;
}

void absorb(SeedBand& band, const SeedBand& other) {
  band.top = std::min(band.top, other.top);
  band.bottom = std::max(band.bottom, other.bottom);
  band.first_diagonal = std::min(band.first_diagonal, other.first_diagonal);
  band.last_diagonal = std::max(band.last_diagonal, other.last_diagonal);
  band.weight += other.weight;
}

std::vector<LaneChain> chain_within_lanes(std::vector<Anchor>& seeds, const Axis& target,
                                          const Axis& query, BandRules rules) {
  // The lane is stored to spare the sort a division.
  struct LanedSeed {
    Position lane;
    Anchor seed;
  };
  std::vector<LanedSeed> laned(seeds.size());
  // Each query record has lanes of its own, or seeds in its neighbour would break its chains.
  const Position lanes = (target.size() + query.size()) / rules.width + 2;
  const Position lane_step = std::min(lanes, Frame::kFar / (std::ssize(query.segments()) + 1));
  parallel_for(seeds.size(), [&](std::size_t k) {
    const Position record = &query.segment_at(seeds[k].column) - query.segments().data();
    laned[k] = {record * lane_step + (seeds[k].diagonal() + target.size()) / rules.width, seeds[k]};
  });
  seeds.clear();
  tbb::parallel_sort(laned.begin(), laned.end(), [](const LanedSeed& a, const LanedSeed& b) {
    if (a.lane != b.lane) return a.lane < b.lane;
    return a.seed.row != b.seed.row ? a.seed.row < b.seed.row : a.seed < b.seed;
  });
  std::vector<LaneChain> chains;
  const Segment* rows = nullptr;
  const Segment* columns = nullptr;
  const auto move_to = [](const Segment*& last, const Axis& axis, Position position) {
    if (last == nullptr || position < last->start || position >= last->end)
      last = &axis.segment_at(position);
    return last;
  };
  for (const auto& [lane, seed] : laned) {
    if (!seeds.empty() && seeds.back() == seed) continue;
    const SeedBand own{move_to(rows, target, seed.row),
                       move_to(columns, query, seed.column),
                       seed.row,
                       seed.row + seed.length,
                       seed.diagonal(),
                       seed.diagonal(),
                       seed.length};
    if (!chains.empty() && chains.back().lane == lane && share_records(chains.back().band, own) &&
        seed.row <= chains.back().band.bottom + rules.reach) {
      absorb(chains.back().band, own);
    } else {
      chains.push_back({lane, own, seeds.size()});
    }
    seeds.push_back(seed);
    chains.back().end_seed = seeds.size();
  }
  return chains;
}

DisjointSets::Numbering link_neighbouring_lanes(const std::vector<LaneChain>& chains,
                                                BandRules rules) {
  DisjointSets sets(chains.size());
  std::size_t first_near = 0;
  for (std::size_t index = 0; index < chains.size(); ++index) {
    const Position lane = chains[index].lane - 1;
    const SeedBand& band = chains[index].band;
    while (chains[first_near].lane < lane ||
           (chains[first_near].lane == lane &&
            chains[first_near].band.bottom + rules.reach < band.top)) {
      ++first_near;
    }
    for (std::size_t near = first_near;
         chains[near].lane == lane && chains[near].band.top <= band.bottom + rules.reach; ++near) {
      const SeedBand& other = chains[near].band;
      if (share_records(band, other) && band.first_diagonal - other.last_diagonal < rules.width)
        sets.join(near, index);
    }
  }
  return std::move(sets).numbered();
}

/// Gives the deferred bands a weight that none accepts, and returns their number.
std::int64_t defer_rivalled(std::vector<SeedBand>& bands, const Axis& target, const Axis& query,
                            BandRules rules) {
  constexpr std::int64_t kBandsPerRival = 16384;
  if (rules.most_rivals == 0 || std::ssize(bands) < rules.most_rivals * kBandsPerRival) return 0;
  std::vector<std::pair<std::int64_t, std::size_t>> heaviest_first(bands.size());
  for (std::size_t k = 0; k < bands.size(); ++k) heaviest_first[k] = {-bands[k].weight, k};
  tbb::parallel_sort(heaviest_first.begin(), heaviest_first.end());
  PartnerCounts partners(target.size() + query.size(), rules.most_rivals);
  std::int64_t deferred = 0;
  for (const auto& [lightness, index] : heaviest_first) {
    SeedBand& band = bands[index];
    if (band.weight < rules.min_weight) break;
    const Position row = (band.top + band.bottom) / 2;
    const Position column =
        std::clamp(row + band.first_diagonal, band.columns->start, band.columns->end);
    if (partners.admit({row, row + 1}, {target.size() + column, target.size() + column + 1}))
      continue;
    band.weight = -1;
    ++deferred;
  }
  return deferred;
}

}  // namespace

void sort_seeds(std::vector<Anchor>& seeds) {
  std::sort(seeds.begin(), seeds.end());
  seeds.erase(std::unique(seeds.begin(), seeds.end()), seeds.end());
}

std::vector<SeedBand> whole_diagonal_bands(std::vector<Anchor> seeds, const Axis& target,
                                           const Axis& query, BandRules rules) {
  sort_seeds(seeds);
  std::map<std::pair<const Segment*, const Segment*>, std::vector<DiagonalWeight>> by_records;
  for (const Anchor& seed : seeds) {
    by_records[{&target.segment_at(seed.row), &query.segment_at(seed.column)}].emplace_back(
        seed.diagonal(), seed.length);
  }
  std::vector<SeedBand> bands;
  for (auto& [records, weights] : by_records) {
    std::sort(weights.begin(), weights.end());
    select_windows({records.first, records.second, records.first->start, records.first->end},
                   weights, rules, bands);
  }
  return bands;
}

ClippedBands clipped_bands(std::vector<Anchor> seeds, const Axis& target, const Axis& query,
                           BandRules rules) {
  const std::vector<LaneChain> chains = chain_within_lanes(seeds, target, query, rules);
  const auto [band_of, band_count] = link_neighbouring_lanes(chains, rules);
  std::vector<SeedBand> bands(band_count);
  std::vector<const Anchor*> strongest(band_count);
  for (std::size_t index = 0; index < chains.size(); ++index) {
    const LaneChain& chain = chains[index];
    const Anchor* const own = std::min_element(seeds.data() + chain.first_seed,
                                               seeds.data() + chain.end_seed, is_stronger);
    const Anchor*& best = strongest[band_of[index]];
    if (best == nullptr) {
      bands[band_of[index]] = chain.band;
    } else {
      absorb(bands[band_of[index]], chain.band);
    }
    if (best == nullptr || is_stronger(*own, *best)) best = own;
  }

  ClippedBands result;
  result.deferred_bands = defer_rivalled(bands, target, query, rules);
  result.followers.reserve(seeds.size());
  for (std::size_t band = 0; band < band_count; ++band) {
    if (bands[band].weight >= rules.min_weight) result.leaders.push_back(*strongest[band]);
  }

  for (std::size_t index = 0; index < chains.size(); ++index) {
    if (bands[band_of[index]].weight < rules.min_weight) continue;
    for (std::size_t seed = chains[index].first_seed; seed < chains[index].end_seed; ++seed) {
      if (&seeds[seed] != strongest[band_of[index]]) result.followers.push_back(seeds[seed]);
    }
  }
  std::erase_if(bands, [&](const SeedBand& band) { return band.weight < rules.min_weight; });
  for (SeedBand& band : bands) {
    band.first_diagonal -= rules.width / 2;
    band.last_diagonal += (rules.width - 1) / 2;
    clip_to_records(band);
  }
  result.bands = std::move(bands);
  return result;
}

std::vector<std::vector<Anchor>> seed_groups(std::vector<Anchor> seeds, const Axis& target,
                                             const Axis& query, BandRules rules) {
  const std::vector<LaneChain> chains = chain_within_lanes(seeds, target, query, rules);
  const auto [band_of, band_count] = link_neighbouring_lanes(chains, rules);
  std::vector<std::int64_t> weights(band_count);
  for (std::size_t index = 0; index < chains.size(); ++index)
    weights[band_of[index]] += chains[index].band.weight;
  std::map<std::size_t, std::vector<Anchor>> by_band;
  for (std::size_t index = 0; index < chains.size(); ++index) {
    if (weights[band_of[index]] < rules.min_weight) continue;
    std::vector<Anchor>& group = by_band[band_of[index]];
    group.insert(group.end(), seeds.data() + chains[index].first_seed,
                 seeds.data() + chains[index].end_seed);
  }
  std::vector<std::vector<Anchor>> groups;
  groups.reserve(by_band.size());
  for (auto& [band, group] : by_band) groups.push_back(std::move(group));
  return groups;
}

}  // namespace normalign::detail
