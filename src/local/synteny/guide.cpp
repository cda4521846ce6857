#include "local/synteny/guide.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>

#include "local/settings.hpp"
#include "local/spaced/spaced_seeds.hpp"
#include "local/tiers/chain_path.hpp"
#include "local/tiers/spine_list.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// How far beyond a chain's end to look.
constexpr Position kEndReach = 2000;
/// Diagonals on each side of a seed.
constexpr Position kSeedMargin = 6;
/// A gapless extension often runs a little past a gap.
constexpr Position kOvershoot = 16;
/// A larger gap is searched for seeds.
constexpr std::int64_t kCellsUnseeded = 10'000;
/// No path is forced across a larger one that has none.
constexpr std::int64_t kCellsCovered = 30'000;
constexpr std::int64_t kCellsJoined = 25'000;
/// A band reaches this far into such a gap.
constexpr Position kCornerSide = 96;
constexpr int kDeepestSeeding = 4;
/// Chance hits for each base of a gap's query.
constexpr double kHitsInGap = 4;
/// A seed in a gap must have this much less than the gap's best by chance.
constexpr Evidence kBelowChance = 5 * kNat;
constexpr Evidence kLeastHint = 5 * kNat;
constexpr std::int64_t kOccurrencesInGap = 32;

void cover_diagonal(const Box& seed, const Box& limits, std::vector<Span>& spans) {
  const Position diagonal = seed.left - seed.top;
  for (Position row = strip_of(seed.top); row < seed.bottom; row += kStripRows) {
    spans.push_back({row, std::max(row + diagonal - kSeedMargin, limits.left),
                     std::min(row + kStripRows + diagonal + kSeedMargin, limits.right)});
  }
}

std::vector<Link> hints_in(const LocalProblem& problem, const Odds& odds, const Gap& gap) {
  const Stretch rows{gap.box.top, gap.box.bottom};
  const Stretch columns{gap.box.left, gap.box.right};
  const auto height = static_cast<double>(rows.length());
  const SpacedRules rules{
      SeedPattern::rarer_than(std::max(height / kHitsInGap, 64.0), odds.chance_identity()),
      kOccurrencesInGap,
      std::max(evidence_for_one_in(height * static_cast<double>(columns.length())) - kBelowChance,
               kLeastHint)};
  const SeedHarvest found = find_spaced_seeds(problem, odds, rules, {&rows, 1}, {&columns, 1});
  return chain_across(gap.box, links_of(found.seeds), gap.has_earlier, gap.has_later);
}

/// Before, between and after some links that cross a gap.
std::vector<Gap> gaps_left(const Gap& gap, const std::vector<Link>& links) {
  std::vector<Gap> gaps{gap};
  for (const Link& link : links) {
    Gap& last = gaps.back();
    last = {{last.box.top, link.box.top, last.box.left, link.box.left}, last.has_earlier, true};
    gaps.push_back(
        {{link.box.bottom, gap.box.bottom, link.box.right, gap.box.right}, true, gap.has_later});
  }
  return gaps;
}

/// Appends the gap's best chain of seeds, and those of the gaps that this leaves, in order.
void add_hints(const LocalProblem& problem, const Odds& odds, const Gap& gap, int depth,
               std::vector<Link>& all) {
  if (gap.box.empty() || cells_in(gap.box) <= kCellsUnseeded || depth == kDeepestSeeding) return;
  const std::vector<Link> hints = hints_in(problem, odds, gap);
  if (hints.empty()) return;
  const std::vector<Gap> gaps = gaps_left(gap, hints);
  for (std::size_t k = 0; k < gaps.size(); ++k) {
    add_hints(problem, odds, gaps[k], depth + 1, all);
    if (k < hints.size()) all.push_back(hints[k]);
  }
}

/// Where two neighbours overlap, a path must leave the one early or join the other late.
Position overlap_at(const Box& gap) {
  return std::max({Position{0}, gap.top - gap.bottom, gap.left - gap.right});
}

void cover_unseeded(const Gap& gap, const Box& limits, std::vector<Span>& spans) {
  const Box whole = gap.box.padded(kOvershoot + overlap_at(gap.box)).clipped_to(limits);
  if (gap.has_earlier && gap.has_later && cells_in(whole) <= kCellsCovered)
    return cover(whole, spans);
  const auto cover_corner = [&](Position row, Position column, Position before, Position after) {
    cover(whole.clipped_to({row - before, row + after, column - before, column + after}), spans);
  };
  if (gap.has_earlier) cover_corner(gap.box.top, gap.box.left, kOvershoot, kCornerSide);
  if (gap.has_later) cover_corner(gap.box.bottom, gap.box.right, kCornerSide, kOvershoot);
}

/// Seeds near enough for one path to pass through them all, and where it leaves their diagonals.
struct GuidedPiece {
  /// False if the seed is too far from the last.
  bool add(const Box& seed) {
    const Box gap = between(last_, seed);
    const Position overlap = anchors.empty() ? 0 : overlap_at(gap);
    const Box rest{seed.top + overlap, seed.bottom, seed.left + overlap, seed.right};
    if (!anchors.empty()) {
      if (cells_in(between(last_, rest).padded(kOvershoot)) > kCellsCovered) return false;
      if (rest.top != last_.bottom || rest.left != last_.right) open_window(rest, overlap);
    }
    anchors.push_back({rest.top, rest.left, static_cast<std::int32_t>(rest.bottom - rest.top)});
    last_ = rest;
    return true;
  }

  AnchorChain anchors;
  std::vector<Window> windows;

 private:
  void open_window(const Box& next, Position overlap) {
    const Position shift = std::abs((next.left - next.top) - (last_.left - last_.top));
    const Position doubt = kOvershoot + std::min(shift, 2 * kOvershoot);
    const Position free =
        last_.bottom - (windows.empty() ? anchors.front().row : windows.back().box.bottom);
    const Position early = std::min({doubt + overlap, free, last_.bottom - last_.top});
    const Position late = std::min(doubt, (next.bottom - next.top + 1) / 2);
    Box box{last_.bottom - early, next.top + late, last_.right - early, next.left + late};
    // A short seed may be chance, so the path is not held to it while the window stays small.
    if (early == free && !windows.empty()) {
      const Box both{windows.back().box.top, box.bottom, windows.back().box.left, box.right};
      if (cells_in(both) <= kCellsJoined) {
        box = both;
        windows.pop_back();
      }
    }
    windows.push_back({box, box.left - box.bottom, box.right - box.top});
  }

  Box last_;
};

/// The chain's seeds and the hints in its gaps, cut wherever they are far apart.
std::vector<GuidedPiece> pieces_of(const LocalProblem& problem, const Odds& odds,
                                   const Chain& chain) {
  const std::vector<Gap> gaps = gaps_of(problem, chain);
  std::vector<std::vector<Link>> by_gap(gaps.size());
  parallel_for(gaps.size(), [&](std::size_t k) {
    add_hints(problem, odds, gaps[k], 0, by_gap[k]);
    if (k < chain.links.size()) by_gap[k].push_back(chain.links[k]);
  });
  std::vector<GuidedPiece> pieces(1);
  for (const std::vector<Link>& links : by_gap) {
    for (const Link& link : links) {
      if (!pieces.back().add(link.box)) pieces.emplace_back().add(link.box);
    }
  }
  return pieces;
}

}  // namespace

std::vector<Gap> gaps_of(const LocalProblem& problem, const Chain& chain) {
  const Box bounds = chain.bounds();
  const Segment& rows = problem.target.segment_at(bounds.top);
  const Segment& columns = problem.query.segment_at(bounds.left);
  const Box reach =
      bounds.padded(kEndReach).clipped_to({rows.start, rows.end, columns.start, columns.end});
  return gaps_left({reach, false, false}, chain.links);
}

std::vector<Link> links_of(const std::vector<Seed>& seeds) {
  std::vector<Link> links;
  links.reserve(seeds.size());
  for (const Seed& seed : seeds) {
    links.push_back({{seed.row, seed.row + seed.length, seed.column, seed.column + seed.length},
                     seed.score,
                     links.size()});
  }
  return links;
}

std::vector<Span> band_across(const LocalProblem& problem, const Odds& odds, const Gap& gap) {
  std::vector<Link> hints;
  add_hints(problem, odds, gap, 0, hints);
  std::vector<Span> spans;
  for (const Link& hint : hints) cover_diagonal(hint.box, gap.box, spans);
  for (const Gap& rest : gaps_left(gap, hints)) cover_unseeded(rest, gap.box, spans);
  merge_spans(spans);
  return spans;
}

std::vector<Path> list_along_chains(const LocalProblem& problem, const Odds& odds,
                                    const std::vector<Chain>& chains) {
  std::vector<std::vector<GuidedPiece>> by_chain(chains.size());
  parallel_for(chains.size(),
               [&](std::size_t k) { by_chain[k] = pieces_of(problem, odds, chains[k]); });
  std::vector<GuidedPiece> pieces;
  for (std::vector<GuidedPiece>& some : by_chain)
    std::move(some.begin(), some.end(), std::back_inserter(pieces));
  if (pieces.empty()) return {};
  problem.monitor.begin_stage("following chains", std::ssize(pieces));
  const auto make_path = [&](std::size_t index) {
    Path path = path_through(problem, pieces[index].anchors, pieces[index].windows);
    problem.monitor.advance(1);
    return path;
  };
  return list_along_paths(problem, Masks(problem), pieces.size(), make_path, kNoLimit,
                          Reach::kNear);
}

}  // namespace normalign::detail
