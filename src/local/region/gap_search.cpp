#include "local/region/gap_search.hpp"

#include <algorithm>
#include <utility>

#include "local/anchor/word_anchors.hpp"
#include "local/chain/copies.hpp"
#include "local/index/seed_mask.hpp"
#include "local/problem/tuning.hpp"
#include "local/region/chain_path.hpp"

namespace normalign::detail {
namespace {

/// The searches of a gap, in the order in which they are tried.
enum class Words { kSparse, kUpperCase, kAll };

Words first_words_for(const Box& box) {
  if (box.along() >= tuning::kWideGap) return Words::kSparse;
  return box.along() >= tuning::kMaskedGap ? Words::kUpperCase : Words::kAll;
}

/// The stretch's upper case; all of it if that is nearly all, or hardly any. True if it is less.
bool select_upper_case(const Axis& axis, Stretch stretch, Stretches& parts) {
  if (axis.marks_repeats()) add_upper_case(axis, stretch, parts);
  const Position length = total_length(parts);
  if (20 * length > stretch.length() && 20 * length < 19 * stretch.length()) return true;
  parts = {stretch};
  return false;
}

bool is_between_distant_genomes(const AnchorChain& chain) {
  double excess = 0;
  for (const Anchor& anchor : chain) excess += anchor.score - tuning::kDistantRate * anchor.length;
  return excess < 0;
}

/// With the anchors of a pair of young transposons go those beside them, which are of the same
/// pair.
void drop_young_repeats(const LocalProblem& problem, const Odds& odds,
                        std::vector<Anchor>& anchors) {
  std::vector<Anchor> young;
  for (const Anchor& anchor : anchors) {
    if (is_young_repeat(problem, odds, tuning::kAncestralAnchor, anchor.box(), anchor.score))
      young.push_back(anchor);
  }
  std::erase_if(anchors, [&](const Anchor& anchor) {
    return std::ranges::any_of(young, [&](const Anchor& other) {
      return std::abs(anchor.diagonal() - other.diagonal()) < tuning::kLongGap &&
             anchor.box().overlaps(other.box().padded(tuning::kDenseGap)) &&
             is_lower_case_at(problem.target, anchor.row + anchor.length / 2);
    });
  });
}

/// Adds the blocks of the alignment that goes on from a corner of the box. In a satellite, the
/// words that lie on it are too frequent to be used, and the rare ones pair copies at random.
void add_extension(const LocalProblem& problem, const Odds& odds, const Box& box,
                   Direction direction, std::vector<Anchor>& anchors) {
  const LocalProblem growth = problem.at(growth_threshold(problem));
  Path path{direction == Direction::kForward ? Box{box.top, box.top, box.left, box.left}
                                             : Box{box.bottom, box.bottom, box.right, box.right}};
  extend_end(growth, XdropScores(growth), box, direction, path);
  for (const Box& block : gapless_blocks(path)) {
    const auto length = static_cast<std::uint32_t>(block.along());
    Path pairs{{block.top, block.top, block.left, block.left}};
    append_pairs(problem, pairs, length);
    const double evidence = odds.per_unit() * static_cast<double>(problem.score_of(pairs));
    if (evidence < tuning::kLeastHint) continue;
    anchors.push_back({block.top, block.left, static_cast<std::int32_t>(length),
                       static_cast<std::int32_t>(std::min(evidence, 1e9))});
  }
}

/// Sets `words` to kAll if it comes to that.
AnchorChain hints_in(const LocalProblem& problem, const Odds& odds, const Gap& gap, bool is_distant,
                     Words& words) {
  const Box& box = gap.box;
  Stretches rows;
  Stretches columns;
  if (words == Words::kAll) {
    rows = {box.rows()};
    columns = {box.columns()};
  } else {
    const bool has_fewer_rows = select_upper_case(problem.target, box.rows(), rows);
    const bool has_fewer_columns = select_upper_case(problem.query, box.columns(), columns);
    if (!has_fewer_rows && !has_fewer_columns && words == Words::kUpperCase) words = Words::kAll;
  }
  const bool is_sparse = words == Words::kSparse;
  const auto height = static_cast<double>(total_length(rows));
  const WordPattern pattern = WordPattern::spaced(
      std::max(height / (is_sparse ? tuning::kHitsInWideGap : tuning::kHitsInGap),
               tuning::kLeastRarityInGap),
      odds.chance_identity(), is_sparse ? tuning::kWideGapSparsity : 1);
  const Evidence by_chance =
      evidence_for_one_in(height * static_cast<double>(total_length(columns)));
  // Between close neighbours, a simple repeat is an array whose copies the anchors must tell apart.
  const bool is_closed = gap.has_earlier && gap.has_later;
  const AnchorRules rules{.odds = &odds,
                          .lookup = {tuning::kOccurrencesInGap},
                          .least = std::max(by_chance - tuning::kBelowChance, tuning::kLeastHint),
                          .deepest = tuning::kDeepestInGap,
                          .discounts_bias = is_distant || !is_closed};
  SeedHarvest harvest =
      anchors_within(problem, box, rows, columns, pattern, rules, gap.has_earlier, gap.has_later);
  std::vector<Anchor>& anchors = harvest.seeds;
  if (anchors.empty()) return {};
  if (is_distant) drop_young_repeats(problem, odds, anchors);
  split_contested(problem, odds, anchors);
  discount_in_gap(odds, anchors);
  // A chance anchor would hide what the later searches can find, and beyond an end lead on and on.
  const bool is_hint = is_closed && words == Words::kAll;
  const Evidence step = is_hint                ? tuning::kHintStep
                        : words == Words::kAll ? tuning::kAnchorStep
                                               : tuning::kEarlyStep;
  const Chain by_words = chain_across(gap, links_of(anchors), step);
  const bool is_crowded =
      box.along() >= tuning::kLongPiece &&
      std::ssize(anchors) * tuning::kBasesPerCrowdedAnchor > box.columns().length();
  if (harvest.repeats.empty() && !is_crowded) return by_words.anchors(anchors);
  std::vector<Anchor> blocks;
  if (gap.has_earlier) add_extension(problem, odds, box, Direction::kForward, blocks);
  if (gap.has_later) add_extension(problem, odds, box, Direction::kBackward, blocks);
  const Chain direct = chain_across(gap, links_of(blocks), step);
  const bool is_far_better =
      direct.evidence - by_words.evidence > std::abs(direct.evidence) / tuning::kExtensionLead;
  return is_far_better ? direct.anchors(blocks) : by_words.anchors(anchors);
}

/// From the first of the searches, from `words` on, that finds any. That one is left in `words`.
AnchorChain first_hints_in(const LocalProblem& problem, const Odds& odds, Gap gap, bool is_distant,
                           Words& words) {
  while (true) {
    if (words != Words::kSparse && gap.has_earlier != gap.has_later) {
      const Position row = gap.has_earlier ? gap.box.top : gap.box.bottom;
      const Position column = gap.has_earlier ? gap.box.left : gap.box.right;
      gap.box = gap.box.clipped_to(Box{row, row, column, column}.padded(tuning::kDenseEndReach));
    }
    AnchorChain hints = hints_in(problem, odds, gap, is_distant, words);
    if (!hints.empty() || words == Words::kAll) return hints;
    words = words == Words::kSparse ? Words::kUpperCase : Words::kAll;
  }
}

/// The search that a gap lies in.
struct Searched {
  bool is_distant = false;
  Words words = Words::kSparse;
  std::int64_t cells = Frame::kFar;
  int depth = 0;
};

/// Appends the gap's anchors, in order.
void add_hints(const LocalProblem& problem, const Odds& odds, const Gap& gap, Searched outer,
               AnchorChain& all) {
  const std::int64_t cells = gap.box.cells();
  if (gap.box.along() < tuning::kNarrowestSearchedGap || cells <= tuning::kCellsUnseeded ||
      outer.depth == tuning::kDeepestSeeding)
    return;
  // The same words would find little more in nearly the same cells.
  const bool is_much_smaller = cells <= outer.cells / tuning::kSmallerGap;
  if (outer.words == Words::kAll && !is_much_smaller) return;
  Words words = std::max(first_words_for(gap.box), outer.words);
  if (outer.depth > 0 && words == outer.words && words != Words::kAll)
    words = words == Words::kSparse ? Words::kUpperCase : Words::kAll;
  const AnchorChain hints = first_hints_in(problem, odds, gap, outer.is_distant, words);
  if (hints.empty()) return;
  const Searched own{outer.is_distant, words, cells, outer.depth + 1};
  Box rest = gap.box;
  for (const Anchor& hint : hints) {
    add_hints(problem, odds, {{rest.top, hint.row, rest.left, hint.column}}, own, all);
    all.push_back(hint);
    rest.top = hint.end_row();
    rest.left = hint.end_column();
  }
  add_hints(problem, odds, {rest}, own, all);
}

}  // namespace

AnchorChain with_gaps_seeded(const LocalProblem& problem, const Odds& odds,
                             const AnchorChain& chain) {
  const Searched whole{is_between_distant_genomes(chain)};
  AnchorChain all{chain.front()};
  for (const Anchor& next : std::span(chain).subspan(1)) {
    add_hints(problem, odds, {between(all.back().box(), next.box())}, whole, all);
    all.push_back(next);
    problem.monitor.poll();
  }
  return all;
}

void seed_beyond(const LocalProblem& problem, const Odds& odds, const Box& limits,
                 Direction direction, AnchorChain& chain) {
  const bool is_forward = direction == Direction::kForward;
  Box bounds = bounds_of(chain);
  const bool is_distant = is_between_distant_genomes(chain);
  AnchorChain found;  // Outward.
  while (true) {
    const Position reach =
        std::clamp(bounds.along(), tuning::kLeastEndReach, tuning::kMostEndReach);
    const Box outer = bounds.padded(reach).clipped_to(limits);
    const Gap gap{is_forward ? Box{bounds.bottom, outer.bottom, bounds.right, outer.right}
                             : Box{outer.top, bounds.top, outer.left, bounds.left},
                  is_forward, !is_forward};
    if (gap.box.along() < tuning::kNarrowestSearchedGap) break;
    const Excerpt excerpt(problem, gap.box.columns());
    Words words =
        gap.box.along() > tuning::kDenseEndReach ? Words::kSparse : first_words_for(gap.box);
    AnchorChain hints = first_hints_in(excerpt.problem(), odds, gap, is_distant, words);
    if (hints.empty()) break;
    bounds =
        is_forward ? spanning(bounds, hints.back().box()) : spanning(hints.front().box(), bounds);
    if (!is_forward) std::ranges::reverse(hints);
    found.insert(found.end(), hints.begin(), hints.end());
    problem.monitor.poll();
  }
  if (!is_forward) std::ranges::reverse(found);
  chain.insert(is_forward ? chain.end() : chain.begin(), found.begin(), found.end());
}

}  // namespace normalign::detail
