#include "local/rounds/list_rounds.hpp"

#include <algorithm>
#include <bit>
#include <iterator>
#include <optional>

#include "local/anchor/word_anchors.hpp"
#include "local/chain/chainer.hpp"
#include "local/chain/partners.hpp"
#include "local/exact/heavy_runs.hpp"
#include "local/region/bridges.hpp"
#include "local/region/chain_path.hpp"
#include "local/solve/spine_list.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

SeedHarvest find_long_anchors(const Plan& plan, const tuning::LongWordRound& words,
                              const LocalProblem& round, Shard shard) {
  // At most one sample in sixteen may match by chance.
  const auto rare_word =
      static_cast<int>(std::bit_width(static_cast<std::size_t>(round.target.size())) / 2 + 2);
  WordPattern pattern =
      WordPattern::contiguous(std::clamp(rare_word, words.word, WordPattern::kLongestContiguous),
                              words.target_step, words.query_step);
  while (round.target.size() / pattern.target_step > WordIndex::kMostWords)
    pattern.target_step += pattern.query_step;  // The steps keep having no common factor.
  require_more_memory(
      WordIndex::kBytesPerWord * static_cast<double>(round.target.size()) / pattern.target_step,
      "this local search");
  const WordIndex index(round.target.codes(), stretches_of(round.target), pattern, round.monitor);
  AnchorRules rules{.lookup = {std::min(words.max_occurrences, plan.max_occurrences)},
                    .min_match = std::max<Position>(plan.min_match, pattern.span),
                    .is_self = round.is_self};
  if (words.is_last() && words.follows_paths) {  // Nothing later would look at the repeats.
    rules.lookup.places_if_frequent = 1;
    rules.deepest = tuning::kDeepestCopies;
    rules.least = std::min(tuning::kLeastCopyAnchor, round.shortest_passing() * kNat / 8);
  }
  SeedHarvest harvest =
      find_anchors(round, index, stretches_of(round.query), rules, "finding long matches", shard);
  if (!words.is_last()) harvest.skipped = 0;
  return harvest;
}

/// How many rows some sorted anchors cover.
Position rows_covered(std::span<const Anchor> anchors) {
  Position covered = 0;
  Position end = 0;
  for (const Anchor& anchor : anchors) {
    covered += std::max<Position>(anchor.end_row() - std::max(end, anchor.row), 0);
    end = std::max(end, anchor.end_row());
  }
  return covered;
}

/// What a chain must have to be aligned.
struct ChainRules {
  /// Whether these sorted anchors have it, or might have between them.
  [[nodiscard]] bool are_met_by(std::span<const Anchor> anchors) const {
    double surplus = 0;
    for (const Anchor& anchor : anchors)
      surplus += std::max(anchor.score - charge * anchor.length, 0.0);
    return surplus >= least_surplus && rows_covered(anchors) >= min_weight;
  }

  std::int64_t min_weight = 0;
  /// An alignment is above T exactly when its score, less 2T for each pair, exceeds T times L. Here
  /// a match is one nat.
  double charge = 0;
  double least_surplus = 0;
  bool takes_arrays = false;
};

bool are_crowded(std::span<const Anchor> anchors) {
  Position total = 0;
  for (const Anchor& anchor : anchors) total += anchor.length;
  return total > tuning::kMostAnchorDepth * rows_covered(anchors);
}

std::vector<AnchorChain> heavy_chains(std::vector<Anchor> group, const StepCosts& costs,
                                      const ChainRules& rules) {
  std::sort(group.begin(), group.end());
  std::vector<AnchorChain> chains;
  if (!rules.are_met_by(group) || (!rules.takes_arrays && are_crowded(group))) return chains;
  for (const Chain& chain : chain_group(links_of(group), costs, 0)) {
    AnchorChain anchors = chain.anchors(group);
    if (!rules.are_met_by(anchors)) continue;
    chains.push_back(std::move(anchors));
    if (chains.size() > 1) continue;
    std::vector<Anchor> others;
    std::ranges::set_difference(group, chains.front(), std::back_inserter(others));
    if (are_crowded(others)) break;
  }
  return chains;
}

/// Those with the most anchors come first.
std::vector<AnchorChain> heavy_chains(const LocalProblem& round, std::vector<Anchor> anchors,
                                      const ChainRules& rules) {
  const Position reach = bridge_reach(round);
  const RoughScores scores(round.at(Ratio{}));
  static_assert(RoughScores::kMatch == 16 * kNat);
  const StepCosts costs = StepCosts::affine(reach, scores.gap_open, scores.gap_extend,
                                            std::min(scores.mismatch, 2 * scores.gap_extend) / 4);
  std::vector<std::vector<Anchor>> groups =
      seed_groups(std::move(anchors), round.target, round.query, {reach, rules.min_weight, reach});
  std::vector<std::vector<AnchorChain>> by_group(groups.size());
  parallel_for(groups.size(), [&](std::size_t k) {
    by_group[k] = heavy_chains(std::move(groups[k]), costs, rules);
    round.monitor.poll();
  });
  std::vector<AnchorChain> chains;
  for (std::vector<AnchorChain>& own : by_group) std::ranges::move(own, std::back_inserter(chains));
  std::stable_sort(chains.begin(), chains.end(),
                   [](const AnchorChain& a, const AnchorChain& b) { return a.size() > b.size(); });
  return chains;
}

void follow_paths(PartialList& list, const LocalProblem& round,
                  const std::vector<AnchorChain>& chains) {
  const LocalProblem growth = round.at(growth_threshold(round));
  const XdropScores scores(growth);
  round.monitor.begin_stage("following long matches", std::ssize(chains));
  const auto make_path = [&](std::size_t index) {
    Path path =
        path_through(round, chains[index], {tuning::kPathMargin, 0, tuning::kMostDoubtedRows});
    const Box limits = path.box.padded(2 * bridge_reach(round));
    for (const Direction direction : {Direction::kForward, Direction::kBackward})
      extend_end(growth, scores, limits, direction, path);
    round.monitor.advance(1);
    return path;
  };
  list.add(
      list_along_paths(round, list.remainder().masks(), chains.size(), make_path, list.wanted()));
}

void solve_long_anchors(PartialList& list, const tuning::LongWordRound& words,
                        const LocalProblem& round, SeedHarvest anchors) {
  const Plan& plan = list.plan();
  list.log().stats.seeds += anchors.matches;
  list.log().stats.skipped_seeds += anchors.skipped;
  const Position shortest = std::max(round.shortest_passing(), plan.trimmed_length);
  ChainRules rules{std::max(shortest * words.weight_percent / 100, plan.min_weight)};
  if (words.is_last()) {
    const double threshold =
        kNat * round.threshold.to_double() / static_cast<double>(round.model.best_pair());
    rules = {rules.min_weight, 2 * threshold,
             tuning::kSurplusInAnchors * threshold * static_cast<double>(round.length_offset),
             true};
  }
  std::vector<AnchorChain> chains = heavy_chains(round, std::move(anchors.seeds), rules);
  if (words.is_last() && words.follows_paths)
    list.log().stats.skipped_seeds += drop_outrivalled(round, shortest, chains);
  std::vector<Anchor> chained;
  if (!words.follows_paths || plan.keeps_bands) {
    for (const AnchorChain& chain : chains)
      chained.insert(chained.end(), chain.begin(), chain.end());
  }
  const BandRules band_rules{plan.band_width, 0};
  if (!words.follows_paths)
    return list.add_from(round, std::move(chained), band_rules, growth_threshold(round));

  list.keep_bands(clipped_bands(std::move(chained), round.target, round.query, band_rules).bands);
  list.log().stats.bands += std::ssize(chains);
  list.log().end_stage("bands");
  if (!chains.empty()) follow_paths(list, round, chains);
  list.log().end_stage("align");
}

/// False if they are too short or too many to be of use.
bool run_heavy_runs(PartialList& list, const LocalProblem& round) {
  std::optional<std::vector<Span>> spans = spans_from_heavy_runs(round);
  if (spans) list.add_from(round, source_of(round.regions_of(std::move(*spans))));
  if (!spans) list.log().end_stage("grow");
  return spans.has_value();
}

}  // namespace

const Round& last_list_round(const Plan& plan) {
  return *(std::ranges::find_if(plan.rounds, &Round::adds_to_map) - 1);
}

Candidates candidates_of(const Round& round, const LocalProblem& left, const Plan& plan,
                         TargetIndex& index, Shard shard, SearchLog& log) {
  if (round.source == Source::kCandidates) return find_candidates(left, plan, index, shard, log);
  if (round.source == Source::kSharedWords) {
    Candidates candidates{.hits = filter_matrix(left, round.shared_words, shard)};
    log.end_stage("scan");
    return candidates;
  }
  Candidates candidates{find_long_anchors(plan, round.long_words, left, shard)};
  log.end_stage("seed");
  return candidates;
}

void solve_round(PartialList& list, const Round& round, const LocalProblem& left,
                 Candidates candidates) {
  if (round.source != Source::kLongWords)
    return solve_candidates(list, left, std::move(candidates));
  solve_long_anchors(list, round.long_words, left, std::move(candidates.harvest));
}

void run_upper_rounds(PartialList& list, TargetIndex& index) {
  const Plan& plan = list.plan();
  bool heavy_runs_serve = true;
  for (const Round& round : std::span(plan.rounds).first(last_list_round(plan).number)) {
    if (list.wanted() == 0) return;
    if (round.source == Source::kHeavyRuns && !heavy_runs_serve) continue;
    const LocalProblem left = list.remainder().problem().at(round.threshold);
    if (round.long_words.is_for_close_pairs && 2 * shorter_side(left) > shorter_side(list.whole()))
      continue;
    list.log().run_round(round, [&] {
      const std::size_t earlier = list.size();
      if (round.source == Source::kHeavyRuns) {
        heavy_runs_serve = run_heavy_runs(list, left);
      } else {
        solve_round(list, round, left, candidates_of(round, left, plan, index, {}, list.log()));
      }
      return list.size() - earlier;
    });
  }
}

}  // namespace normalign::detail
