#include "local/tiers/anchor_chains.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <numeric>
#include <optional>

#include "local/seeded/bridges.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// In a tandem repeat, only this many of the anchors nearby are tried as predecessors.
constexpr std::size_t kMostPredecessors = 48;
constexpr Position kMostAnchorDepth = 24;
constexpr std::size_t kNoAnchor = ~std::size_t{0};

struct AnchorChainEnd {
  std::int64_t score = 0;  // Rough.
  std::size_t previous = kNoAnchor;
};

std::int64_t rough_score(const Seed& anchor) {
  return std::int64_t{anchor.score} * (RoughScores::kMatch / FlankTest::kMatch);
}

/// What `later` adds to a chain that ends with `earlier`, if it can follow that.
std::optional<std::int64_t> gain(const RoughScores& scores, Position reach, const Seed& earlier,
                                 const Seed& later) {
  const Position rows = later.row - (earlier.row + earlier.length);
  const Position columns = later.column - (earlier.column + earlier.length);
  const Position between = std::min(rows, columns);
  const Position shift = std::abs(rows - columns);
  if (-between >= std::min(earlier.length, later.length) ||
      shift + 2 * std::max<Position>(between, 0) >= reach)
    return std::nullopt;
  const std::int64_t gap = shift == 0 ? 0 : scores.gap_open + scores.gap_extend * shift;
  if (between < 0) return rough_score(later) * (later.length + between) / later.length - gap;
  return rough_score(later) - gap - between * std::min(scores.mismatch, 2 * scores.gap_extend) / 4;
}

std::vector<AnchorChainEnd> best_chain_ends(const LocalProblem& problem,
                                            const std::vector<Seed>& anchors) {
  const RoughScores scores(problem.at(Ratio{}));
  const Position reach = bridge_reach(problem);
  std::vector<AnchorChainEnd> ends(anchors.size());
  std::vector<std::size_t> near;
  for (std::size_t index = 0; index < anchors.size(); ++index) {
    const Seed& anchor = anchors[index];
    std::erase_if(near, [&](std::size_t k) {
      return anchors[k].row + anchors[k].length + reach < anchor.row;
    });
    AnchorChainEnd& end = ends[index];
    end.score = rough_score(anchor);
    for (const std::size_t k : near) {
      const std::optional<std::int64_t> added = gain(scores, reach, anchors[k], anchor);
      if (added && ends[k].score + *added > end.score) end = {ends[k].score + *added, k};
    }
    if (near.size() == kMostPredecessors) {
      near.erase(std::min_element(near.begin(), near.end(), [&](std::size_t a, std::size_t b) {
        return ends[a].score < ends[b].score;
      }));
    }
    near.push_back(index);
  }
  return ends;
}

/// Whether the unused ones of some sorted anchors lie many deep, as in a long tandem array. Its
/// rare words then join copies at random, and a chain of them would take the place of a better
/// path.
bool are_crowded(const std::vector<Seed>& anchors, const std::vector<bool>& is_used) {
  Position total = 0;
  Position covered = 0;
  Position end = 0;
  for (std::size_t k = 0; k < anchors.size(); ++k) {
    if (is_used[k]) continue;
    total += anchors[k].length;
    covered += std::max<Position>(anchors[k].end_row() - std::max(end, anchors[k].row), 0);
    end = std::max(end, anchors[k].end_row());
  }
  return total > kMostAnchorDepth * covered;
}

std::vector<AnchorChain> chain_anchors(const LocalProblem& problem, std::vector<Seed> anchors,
                                       std::int64_t min_weight) {
  std::sort(anchors.begin(), anchors.end());
  std::vector<bool> is_used(anchors.size());
  if (are_crowded(anchors, is_used)) return {};
  const std::vector<AnchorChainEnd> ends = best_chain_ends(problem, anchors);
  std::vector<std::size_t> order(anchors.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return ends[a].score > ends[b].score; });

  std::vector<AnchorChain> chains;

  for (const std::size_t last : order) {
    AnchorChain chain;
    std::int64_t weight = 0;
    std::size_t k = last;
    for (; k != kNoAnchor && !is_used[k]; k = ends[k].previous) {
      is_used[k] = true;
      weight += chain.empty()
                    ? anchors[k].length
                    : std::min<Position>(anchors[k].length, chain.back().row - anchors[k].row);
      chain.push_back(anchors[k]);
    }
    if (chain.empty() || weight < min_weight) continue;
    std::reverse(chain.begin(), chain.end());
    chains.push_back(std::move(chain));
    if (chains.size() == 1 && are_crowded(anchors, is_used)) break;
  }
  return chains;
}

}  // namespace

std::vector<AnchorChain> chain_groups(const LocalProblem& problem,
                                      std::vector<std::vector<Seed>> groups,
                                      std::int64_t min_weight) {
  std::vector<std::vector<AnchorChain>> by_group(groups.size());
  parallel_for(groups.size(), [&](std::size_t k) {
    by_group[k] = chain_anchors(problem, std::move(groups[k]), min_weight);
    problem.monitor.poll();
  });
  std::vector<AnchorChain> chains;
  for (std::vector<AnchorChain>& own : by_group)
    std::move(own.begin(), own.end(), std::back_inserter(chains));
  std::stable_sort(chains.begin(), chains.end(),
                   [](const AnchorChain& a, const AnchorChain& b) { return a.size() > b.size(); });
  return chains;
}

}  // namespace normalign::detail
