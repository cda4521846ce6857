#include "local/synteny/anchors.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <cmath>

#include "local/spaced/seed_mask.hpp"
#include "local/spaced/spaced_seeds.hpp"
#include "local/synteny/guide.hpp"
#include "local/synteny/support.hpp"
#include "options/tables.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kSparsity = 8;
/// Chance hits for each word looked up, in the sparse search and in the dense one.
constexpr double kSparseHits = 1.0 / 64;
constexpr double kDenseHits = 4;
constexpr double kLeastRarity = 65536;
constexpr std::int64_t kSparseOccurrences = 8;
/// Under --seed-mask auto, and otherwise.
constexpr std::int64_t kFewOccurrences = 32;
constexpr std::int64_t kManyOccurrences = 1024;
/// A chain closes gaps up to this long, and only if it has this much evidence: a weaker one may
/// pair two copies of a repeat.
constexpr Position kClosedGap = 500;
constexpr Evidence kClearEvidence = 1000 * kNat;
/// Bases of input for each chance seed that is let through.
constexpr double kBasesPerChanceSeed = 400;
/// Of a seed's evidence in a repeat. A long one still anchors a contig that has nothing else.
constexpr std::int64_t kMostDiscount = 32;
/// An alignment with less may be too short to hold a word and its flanks.
constexpr Evidence kFlankedEvidence = 40 * kNat;
/// The whole query is read for a small sample, so few of its words should hit, and of a long
/// query few should be looked up.
constexpr Position kLongQuery = 1'000'000;
constexpr std::int64_t kSampleWeight = 10;

Stretches open_parts_of(const Stretches& stretches, const Coverage& closed) {
  Stretches parts;
  for (const Stretch& stretch : stretches) {
    for (const Stretch& part : parts_outside(closed.positions(), stretch)) parts.push_back(part);
  }
  return parts;
}

/// How many of some stretches hold a position.
class Depths {
 public:
  void add(Stretch stretch) {
    starts_.push_back(stretch.from);
    ends_.push_back(stretch.to);
  }
  /// Call it between the last add() and the first query.
  void sort() {
    tbb::parallel_sort(starts_.begin(), starts_.end());
    tbb::parallel_sort(ends_.begin(), ends_.end());
  }
  [[nodiscard]] std::int64_t at(Position position) const {
    return (std::ranges::upper_bound(starts_, position) - starts_.begin()) -
           (std::ranges::upper_bound(ends_, position) - ends_.begin());
  }

 private:
  std::vector<Position> starts_;
  std::vector<Position> ends_;
};

/// A seed that pairs two of many copies says little about where a chain goes, however strong it is.
std::vector<Link> discounted_links(const LocalProblem& problem, const std::vector<Seed>& seeds) {
  std::vector<Link> links = links_of(seeds);
  Depths rows;
  Depths columns;
  for (const Link& link : links) {
    rows.add({link.box.top, link.box.bottom});
    columns.add({link.box.left, link.box.right});
    columns.add(on_other_strand(problem.query, {link.box.left, link.box.right}));
  }
  rows.sort();
  columns.sort();
  parallel_for(links.size(), [&](std::size_t k) {
    const Box& box = links[k].box;
    const std::int64_t copies =
        std::max(rows.at((box.top + box.bottom) / 2), columns.at((box.left + box.right) / 2));
    links[k].evidence /= std::clamp<std::int64_t>(copies * copies, 1, kMostDiscount);
  });
  return links;
}

/// The pattern and the limit of a dense search in this many bases of the target.
SpacedRules dense_rules(const LocalOptions& options, double rows, double chance_identity) {
  SpacedRules rules;
  const double indexed = std::min(rows, static_cast<double>(rules.block_words));
  rules.pattern =
      options.min_match
          ? SeedPattern::rarer_than(std::pow(4.0, static_cast<double>(*options.min_match)), 0.25)
          : SeedPattern::rarer_than(std::max(indexed / kDenseHits, kLeastRarity), chance_identity);
  const auto by_chance = static_cast<std::int64_t>(4 * indexed / rules.pattern.rarity);
  rules.max_occurrences = options.max_occurrences.value_or(
      by_chance + (options.seed_mask == SeedMask::kAuto ? kFewOccurrences : kManyOccurrences));
  return rules;
}

class AnchorSearch {
 public:
  AnchorSearch(const LocalProblem& problem, const Odds& odds, const Sequences& targets,
               const Sequences& queries, const LocalOptions& options)
      : problem_(problem),
        odds_(odds),
        options_(options),
        rows_(unmarked_stretches(problem.target, targets, options.seed_mask)),
        columns_(unmarked_stretches(problem.query, queries, options.seed_mask)) {}

  [[nodiscard]] double open_rows() const { return static_cast<double>(total_length(rows_)); }

  /// Finds the chains that a few long seeds show, and closes what they cover. Gives their seeds.
  SeedHarvest take_clear_chains() {
    SpacedRules rules{
        SeedPattern::rarer_than(std::max(open_rows() / kSparseHits, kLeastRarity),
                                odds_.chance_identity()),
        std::min(kSparseOccurrences, options_.max_occurrences.value_or(kSparseOccurrences)),
        odds_.of_best_chance()};
    rules.pattern.sparsity = kSparsity;
    rules.stage = "seeding sparsely";
    const SeedHarvest all = find_spaced_seeds(problem_, odds_, rules, rows_, columns_);
    SeedHarvest chained{{}, all.matches};
    Footprint closed(problem_);
    for (const Chain& chain : supported_chains(
             problem_, odds_, discounted_links(problem_, all.seeds), LinkKind::kSeeds)) {
      if (chain.evidence >= kClearEvidence) closed.add(chain, kClosedGap);
      for (const Link& link : chain.links) chained.seeds.push_back(all.seeds[link.id]);
    }
    rows_ = open_parts_of(rows_, closed.rows);
    columns_ = open_parts_of(columns_, closed.columns);
    return chained;
  }

  /// Short seeds at every open position.
  SeedHarvest search_open_stretches(Shard shard, std::uint32_t sparsity = 1) {
    const bool is_auto = options_.seed_mask == SeedMask::kAuto;
    // A hit needs the same word on both sides, so one side's mask does for both.
    if (is_auto) rows_ = complex_stretches(problem_.target, rows_);
    const double rows = open_rows();
    const auto columns = static_cast<double>(total_length(columns_));
    SpacedRules rules = dense_rules(options_, rows, odds_.chance_identity());
    rules.pattern.sparsity = sparsity;
    const double cells_per_base = rows * columns / (rows + columns + 1);
    rules.least =
        std::max(evidence_for_one_in(Odds::kKarlinK * kBasesPerChanceSeed * cells_per_base), kNat);
    if (!follows_chains(options_)) {
      const double cutoff =
          problem_.threshold.to_double() * static_cast<double>(problem_.length_offset);
      rules.least = std::lround(
          std::clamp(cutoff * odds_.per_unit() / 2, 1.0, static_cast<double>(rules.least)));
      rules.screens_flanks = cutoff * odds_.per_unit() > static_cast<double>(kFlankedEvidence);
    }
    rules.limits_depth = follows_chains(options_);
    rules.discounts_bias = is_auto || options_.synteny;
    rules.stage = "seeding";
    return find_spaced_seeds(problem_, odds_, rules, rows_, columns_, shard);
  }

 private:
  const LocalProblem& problem_;
  const Odds& odds_;
  const LocalOptions& options_;
  Stretches rows_;
  Stretches columns_;
};

}  // namespace

bool asks_for_spaced_seeds(const LocalOptions& options) {
  if (options.exact || options.fixed_bands) return false;
  if (!options.scoring.matrix) return options.seed_mask != SeedMask::kNone;
  return options.min_match || options.band_width || options.min_weight || options.max_occurrences ||
         is_given(options, "seed-mask");
}

bool follows_chains(const LocalOptions& options) {
  return options.synteny && options.mask == Mask::kResidues;
}

SpacedDefaults spaced_defaults(const LocalOptions& options, const Axis& target) {
  const SpacedRules rules = dense_rules(options, static_cast<double>(target.known_bases()), 0.25);
  return {options.min_match.value_or(std::llround(std::log2(rules.pattern.rarity) / 2)),
          rules.max_occurrences};
}

SeedHarvest find_anchors(const LocalProblem& problem, const Sequences& targets,
                         const Sequences& queries, const LocalOptions& options, Shard shard) {
  if (options.seed_mask == SeedMask::kCase &&
      (is_all_lower_case(targets) || is_all_lower_case(queries))) {
    problem.monitor.warn(
        "--seed-mask case: an input is nearly all in lower case, and so has few seeds or none; "
        "--seed-mask auto ignores the case of such a file");
  }
  const Odds odds(problem);
  AnchorSearch search(problem, odds, targets, queries, options);
  if (!follows_chains(options)) {
    SeedHarvest harvest = search.search_open_stretches(shard);
    const double per_match = odds.per_unit() * static_cast<double>(problem.model.best_pair());
    for (Seed& seed : harvest.seeds)
      seed.score = static_cast<std::int32_t>(seed.score * FlankTest::kMatch / per_match);
    return harvest;
  }
  // Every shard needs to know what is closed, and the first hands on the seeds that closed it.
  const SeedHarvest clear = search.take_clear_chains();
  SeedHarvest harvest = search.search_open_stretches(shard);
  if (shard.index > 0) return harvest;
  harvest.seeds.insert(harvest.seeds.end(), clear.seeds.begin(), clear.seeds.end());
  harvest.matches += clear.matches;
  return harvest;
}

std::vector<Seed> find_sample_anchors(const LocalProblem& problem, const Odds& odds,
                                      const Sequences& targets, const Sequences& queries) {
  LocalOptions options;
  options.mask = Mask::kResidues;
  options.seed_mask = SeedMask::kAuto;
  options.synteny = true;
  AnchorSearch search(problem, odds, targets, queries, options);
  const double seedable = search.open_rows();
  std::vector<Seed> seeds = search.take_clear_chains().seeds;
  if (2 * search.open_rows() < seedable) return seeds;
  options.min_match = kSampleWeight;
  const std::uint32_t sparsity = problem.query.size() > kLongQuery ? 4 : 1;
  const std::vector<Seed> more = search.search_open_stretches({}, sparsity).seeds;
  seeds.insert(seeds.end(), more.begin(), more.end());
  return seeds;
}

std::vector<Chain> chain_anchors(const LocalProblem& problem, const Odds& odds,
                                 const std::vector<Seed>& seeds) {
  // Long repeats are still paired, once the chains of unique seeds have had their pick.
  return supported_chains(problem, odds, discounted_links(problem, seeds), LinkKind::kSeeds,
                          links_of(seeds));
}

}  // namespace normalign::detail
