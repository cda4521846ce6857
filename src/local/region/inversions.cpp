#include "local/region/inversions.hpp"

#include <algorithm>
#include <utility>

#include "local/anchor/word_anchors.hpp"
#include "local/chain/chainer.hpp"
#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// The exact matches of the other strand that each fill a gap of the chain.
std::vector<Anchor> exact_fillings(const LocalProblem& opposite, const Odds& odds,
                                   const AnchorChain& chain) {
  std::vector<Anchor> fillings;
  for (std::size_t k = 1; k < chain.size(); ++k) {
    const Box gap = between(chain[k - 1].box(), chain[k].box());
    if (gap.across() != 0 || gap.empty()) continue;
    const Position column = opposite.query.on_other_strand(gap.columns()).from;
    const Code* const target = opposite.target.codes() + gap.top;
    const Code* const query = opposite.query.codes() + column;
    const Position after = matching_run(target, query, gap.along() + tuning::kOvershoot);
    const Position before = matching_run_before(target, query, tuning::kOvershoot);
    const Position length = before + after;
    if (after < gap.along() || length < tuning::kTrustedRun) continue;
    fillings.push_back(
        {gap.top - before, column - before, static_cast<std::int32_t>(length),
         static_cast<std::int32_t>(odds.mean_match() * static_cast<double>(length))});
  }
  return fillings;
}

/// On the other strand, with words in the gaps between the chain's sure anchors.
std::vector<Anchor> opposite_anchors(const LocalProblem& opposite, const Odds& odds,
                                     const AnchorChain& chain) {
  const Box bounds = bounds_of(chain);
  Stretches rows;
  Stretches columns;
  const auto add = [](Stretches& stretches, Stretch more) {
    if (stretches.empty() || stretches.back().to < more.from) stretches.push_back(more);
    stretches.back().to = std::max(stretches.back().to, more.to);
  };
  const Anchor* earlier = &chain.front();
  for (const Anchor& later : std::span(chain).subspan(1)) {
    if (later.score < tuning::kSureAnchor && &later != &chain.back()) continue;
    const Box gap = between(std::exchange(earlier, &later)->box(), later.box());
    if (gap.along() < tuning::kNarrowestInversion) continue;
    const Box around = gap.padded(tuning::kOvershoot).clipped_to(bounds);
    add(rows, around.rows());
    add(columns, around.columns());
  }
  if (rows.empty()) return {};
  for (Stretch& stretch : columns) stretch = opposite.query.on_other_strand(stretch);
  std::ranges::reverse(columns);
  const Position height = total_length(rows);
  const WordPattern words = WordPattern::spaced(
      std::max(static_cast<double>(height) / tuning::kHitsInInversions, tuning::kLeastRarity),
      odds.chance_identity(),
      height < std::max(tuning::kDenseInversionRows, bounds.along() / tuning::kInversionSparsity)
          ? 1
          : tuning::kInversionSparsity);
  const Stretch all_columns = opposite.query.on_other_strand(bounds.columns());
  const AnchorRules rules{.odds = &odds,
                          .lookup = {tuning::kOccurrencesInGap},
                          .least = evidence_for_one_in(static_cast<double>(height) *
                                                       static_cast<double>(total_length(columns))),
                          .deepest = tuning::kDeepest,
                          .discounts_bias = true};
  return anchors_within(opposite, {bounds.top, bounds.bottom, all_columns.from, all_columns.to},
                        rows, columns, words, rules)
      .seeds;
}

/// How many of an anchor's pairs lie before a wall, within it, and after it.
struct Sides {
  Sides(const Anchor& anchor, const Box& wall) {
    const auto pairs = [&](Position count) {
      return std::clamp<Position>(count, 0, anchor.length);
    };
    before = pairs(std::min(wall.top - anchor.row, wall.left - anchor.column));
    after = pairs(std::min(anchor.end_row() - wall.bottom, anchor.end_column() - wall.right));
    within = pairs(std::min(wall.bottom - anchor.row, wall.right - anchor.column)) -
             pairs(std::max(wall.top - anchor.row, wall.left - anchor.column));
    within = std::max<Position>(within, 0);
  }

  Position before = 0;
  Position within = 0;
  Position after = 0;
};

bool is_in_place(const AnchorChain& chain, const Box& wall, Evidence evidence) {
  Evidence within = 0;
  Evidence around = 0;
  for (const Anchor& anchor : chain) {
    const Sides sides(anchor, wall);
    within += anchor.score * sides.within / anchor.length;
    around +=
        anchor.score * (anchor.length - sides.before - sides.within - sides.after) / anchor.length;
    if (sides.before > 0 && sides.after > 0) return false;  // A palindrome, matched either way.
  }
  return around <= tuning::kMostDisplaced && within + around + tuning::kBeyondChance < evidence &&
         Sides(chain.front(), wall).before > 0 && Sides(chain.back(), wall).after > 0;
}

}  // namespace

std::vector<Inversion> take_inversions(const LocalProblem& opposite, const Odds& odds,
                                       AnchorChain& chain) {
  const std::vector<Anchor> anchors = opposite_anchors(opposite, odds, chain);
  std::vector<Inversion> inversions;
  const auto take_if_in_place = [&](AnchorChain found, Evidence evidence) {
    const Box box = bounds_of(found);
    const Stretch columns = opposite.query.on_other_strand(box.columns());
    const Box wall{box.top, box.bottom, columns.from, columns.to};
    const auto is_apart = [&](const Inversion& other) {  // But for ends that run on by chance.
      const Position apart =
          std::max(between(other.wall, wall).along(), between(wall, other.wall).along());
      return -2 * apart < std::min(wall.along(), other.wall.along());
    };
    if (!std::ranges::all_of(inversions, is_apart) || !is_in_place(chain, wall, evidence))
      return false;
    std::erase_if(chain, [&](const Anchor& anchor) {
      const Sides sides(anchor, wall);
      return sides.before + sides.after == 0;
    });
    inversions.push_back({std::move(found), wall});
    return true;
  };
  const std::vector<Anchor> fillings = exact_fillings(opposite, odds, chain);
  const Evidence least = odds.of_best_chance() + tuning::kBeyondChance;
  for (const Chain& found :
       chain_group(links_of(anchors), StepCosts::concave(tuning::kAnchorStep, true), least)) {
    if (take_if_in_place(found.anchors(anchors), found.evidence)) continue;
    // A stray repeat may have joined it, far away.
    auto first = found.links.begin();
    for_each_piece(found, tuning::kLocalSlack, [&](const Box& bounds) {
      Chain piece;
      for (; first != found.links.end() && first->box.bottom <= bounds.bottom; ++first) {
        piece.links.push_back(*first);
        piece.evidence += first->evidence - tuning::kAnchorStep;
      }
      if (piece.links.size() < found.links.size() && piece.evidence >= least)
        take_if_in_place(piece.anchors(anchors), piece.evidence);
    });
  }
  // These come last, since one may be only the middle of an inversion.
  for (const Anchor& exact : fillings) {
    take_if_in_place({exact}, exact.score);
    for (Inversion& each : inversions)
      each.fills_gap |= bounds_of(each.anchors).overlaps(exact.box());
  }
  std::ranges::sort(inversions, {}, &Inversion::wall);
  return inversions;
}

}  // namespace normalign::detail
