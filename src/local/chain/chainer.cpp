#include "local/chain/chainer.hpp"

#include <algorithm>
#include <bit>
#include <iterator>
#include <tuple>

#include "local/chance/odds.hpp"
#include "local/problem/tuning.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kNoLink = ~std::size_t{0};
/// The best link is remembered for each so many columns, and diagonals, in tables that wrap round.
constexpr Position kColumnsPerSlot = 64;
constexpr std::size_t kMostColumnSlots = 4096;

bool starts_before(const Link& a, const Link& b) {
  if (a.box.top != b.box.top) return a.box.top < b.box.top;
  return std::tie(a.box, a.evidence) < std::tie(b.box, b.evidence);
}

/// The best chain that ends with a link.
struct ChainEnd {
  Evidence evidence = 0;
  std::size_t previous = kNoLink;
};

/// Finds the best chain to each of some links, which are sorted by their first row. As in
/// Smith-Waterman, a predecessor lies in the same rows or just above, or else in the same columns.
class ChainEnds {
 public:
  /// With a `start`, every chain pays for the step from that corner.
  ChainEnds(std::span<const Link> links, const StepCosts& costs, const Box* start)
      : ends(links.size()), links_(links), costs_(costs) {
    if (links.size() > tuning::kLinksTried) {
      const std::size_t most_lanes = costs.reach < Frame::kFar ? 8192 : 1;
      lanes_.resize(std::bit_floor(std::min(links.size() / 8, most_lanes)));
      if (costs.is_concave && costs.may_overlap) by_column_.resize(kMostColumnSlots, kNoLink);
      by_diagonal_ = by_column_;
    }
    for (std::size_t k = 0; k < links.size(); ++k) {
      const Box& box = links[k].box;
      ends[k].evidence =
          links[k].evidence - (start != nullptr ? *costs.of(between(*start, box)) : 0);
      if (!lanes_.empty()) {
        try_near_links(k);
        remember(k);
        continue;
      }
      for (std::size_t earlier = k; earlier-- > 0;) try_after(earlier, k);
    }
  }

  std::vector<ChainEnd> ends;

 private:
  struct Lane {
    std::vector<std::size_t> recent;
    std::size_t oldest = 0;      // A place in `recent`, once that is full.
    std::size_t best = kNoLink;  // It stays in reach, so that a crowd of repeats cuts no chain.
  };

  void try_after(std::size_t earlier, std::size_t k) {
    const Link& link = links_[k];
    if (earlier == kNoLink ||
        ends[earlier].evidence + link.evidence - costs_.base <= ends[k].evidence)
      return;
    const Box gap = between(links_[earlier].box, link.box);
    Evidence gain = link.evidence;
    if (const Position overlap = -gap.along(); overlap > 0) {
      const Position length = link.box.along();
      if (!costs_.may_overlap || overlap >= std::min(links_[earlier].box.along(), length)) return;
      gain -= gain * overlap / length;
    }
    const std::optional<Evidence> cost = costs_.of(gap);
    if (cost && ends[earlier].evidence + gain - *cost > ends[k].evidence)
      ends[k] = {ends[earlier].evidence + gain - *cost, earlier};
  }

  Lane& lane_at(Position diagonal, Position offset) {
    const Position lane = (diagonal + Frame::kFar) / std::max<Position>(costs_.reach, 1) + offset;
    return lanes_[static_cast<std::size_t>(lane) & (lanes_.size() - 1)];
  }

  std::size_t& best_near(Position diagonal) {
    return by_diagonal_[(diagonal + Frame::kFar) / kColumnsPerSlot % kMostColumnSlots];
  }

  void try_near_links(std::size_t k) {
    const Box& box = links_[k].box;
    for (const Position offset : {0, -1, 1}) {
      const Lane& lane = lane_at(box.left - box.top, offset);
      try_after(lane.best, k);
      for (const std::size_t earlier : lane.recent) try_after(earlier, k);
      if (lanes_.size() == 1) break;
    }
    if (!by_column_.empty()) {
      try_after(by_column_[box.left / kColumnsPerSlot % kMostColumnSlots], k);
      for (const Position shift : {-kColumnsPerSlot / 2, kColumnsPerSlot / 2})
        try_after(best_near(box.left - box.top + shift), k);
    }
    // What crowded out the true predecessor may be a mere detour from it.
    std::size_t earlier = ends[k].previous;
    for (int back = 0; back < 3 && earlier != kNoLink; ++back)
      try_after(earlier = ends[earlier].previous, k);
  }

  /// About what the chain to a link has if it is left at this column.
  [[nodiscard]] Evidence evidence_at(std::size_t k, Position column) const {
    return ends[k].evidence - kNat * std::max<Position>(links_[k].box.right - column, 0);
  }

  void remember(std::size_t k) {
    const Box& box = links_[k].box;
    const auto is_behind = [&](std::size_t other) {
      return other == kNoLink || box.top - links_[other].box.bottom > costs_.reach;
    };
    const auto keep_better = [&](std::size_t& best) {
      if (is_behind(best) || ends[k].evidence > ends[best].evidence) best = k;
    };
    Lane& lane = lane_at(box.right - box.bottom, 0);
    keep_better(lane.best);
    if (lane.recent.size() < tuning::kLinksTried) {
      lane.recent.push_back(k);
    } else {
      // A link that has not ended yet is spared, if another can go.
      for (std::size_t spared = 0;
           spared < tuning::kLinksTried && links_[lane.recent[lane.oldest]].box.bottom > box.top;
           ++spared)
        lane.oldest = (lane.oldest + 1) % tuning::kLinksTried;
      lane.recent[lane.oldest] = k;
      lane.oldest = (lane.oldest + 1) % tuning::kLinksTried;
    }
    if (by_column_.empty()) return;
    keep_better(best_near(box.right - box.bottom));
    const Position last = box.right / kColumnsPerSlot + 1;
    for (Position slot = std::max(box.left / kColumnsPerSlot + 1, last - 256); slot <= last;
         ++slot) {
      std::size_t& best = by_column_[slot % kMostColumnSlots];
      const Position column = slot * kColumnsPerSlot;
      if (is_behind(best) || links_[best].box.left > column ||
          links_[best].box.right + 2 * kColumnsPerSlot < column ||
          evidence_at(k, column) > evidence_at(best, column))
        best = k;
    }
  }

  std::span<const Link> links_;
  const StepCosts& costs_;
  std::vector<Lane> lanes_;
  std::vector<std::size_t> by_column_;
  std::vector<std::size_t> by_diagonal_;
};

/// Follows each end back, best first, as far as its links are free.
std::vector<Chain> take_chains(std::span<const Link> links, const std::vector<ChainEnd>& ends,
                               Evidence least) {
  std::vector<std::size_t> order;
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (ends[k].evidence >= least) order.push_back(k);
  }
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(ends[b].evidence, a) < std::pair(ends[a].evidence, b);
  });
  std::vector<bool> is_taken(links.size());
  std::vector<Chain> chains;
  for (const std::size_t last : order) {
    if (is_taken[last]) continue;
    // A branch of a better chain starts wherever leaves it the most evidence.
    Chain chain;
    std::size_t first = last;
    for (std::size_t k = last; k != kNoLink && !is_taken[k]; k = ends[k].previous) {
      const Evidence evidence = ends[last].evidence - ends[k].evidence + links[k].evidence;
      if (evidence < 0) break;
      if (evidence < chain.evidence) continue;
      chain.evidence = evidence;
      first = k;
    }
    for (std::size_t k = last; !is_taken[first]; k = ends[k].previous) {
      is_taken[k] = true;
      if (chain.evidence >= least) chain.links.push_back(links[k]);
    }
    std::reverse(chain.links.begin(), chain.links.end());
    if (chain.evidence >= least) chains.push_back(std::move(chain));
  }
  return chains;
}

void sort_best_first(std::vector<Chain>& chains) {
  std::stable_sort(chains.begin(), chains.end(),
                   [](const Chain& a, const Chain& b) { return a.evidence > b.evidence; });
}

}  // namespace

std::vector<Link> links_of(std::span<const Anchor> anchors) {
  std::vector<Link> links;
  links.reserve(anchors.size());
  for (const Anchor& anchor : anchors) links.push_back({anchor.box(), anchor.score, links.size()});
  return links;
}

AnchorChain Chain::anchors(std::span<const Anchor> by_id) const {
  AnchorChain chain;
  chain.reserve(links.size());
  for (const Link& link : links) chain.push_back(by_id[link.id]);
  return chain;
}

std::optional<Evidence> StepCosts::of(const Box& gap) const {
  const Position along = std::max<Position>(gap.along(), 0);
  const Position across = gap.across();
  if (!is_concave) {
    if (across + 2 * along >= reach) return std::nullopt;
    return ((across == 0 ? 0 : gap_open + gap_extend * across) + along * unanchored_pair) / 16;
  }
  if (gap.along() + across > reach) return std::nullopt;
  // Diagonals drift with distance, so a shift that is longer than the distance is rarer still.
  const auto near = static_cast<double>(1 + along);
  const auto shifts = static_cast<double>(1 + across);
  return base + evidence_for_one_in(near * shifts * shifts * (near + shifts - 1)) / 2;
}

std::vector<Chain> chain_group(std::vector<Link> links, const StepCosts& costs, Evidence least) {
  std::sort(links.begin(), links.end(), starts_before);
  std::vector<Chain> chains = take_chains(links, ChainEnds(links, costs, nullptr).ends, least);
  sort_best_first(chains);
  return chains;
}

std::vector<Chain> chain_links(const LocalProblem& problem, std::vector<Link> links,
                               const StepCosts& costs, Evidence least) {
  struct Placed {
    std::pair<const Segment*, const Segment*> records;
    std::size_t index;
  };
  std::vector<Placed> placed(links.size());
  for (std::size_t k = 0; k < links.size(); ++k) {
    const Box& box = links[k].box;
    placed[k] = {{&problem.target.segment_at(box.top), &problem.query.segment_at(box.left)}, k};
  }
  std::ranges::sort(placed, {}, &Placed::records);
  std::vector<std::size_t> firsts;
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (k == 0 || placed[k].records != placed[k - 1].records) firsts.push_back(k);
  }
  std::vector<std::vector<Chain>> by_records(firsts.size());
  firsts.push_back(links.size());
  parallel_for(by_records.size(), [&](std::size_t group) {
    std::vector<Link> own;
    own.reserve(firsts[group + 1] - firsts[group]);
    for (std::size_t k = firsts[group]; k < firsts[group + 1]; ++k)
      own.push_back(links[placed[k].index]);
    by_records[group] = chain_group(std::move(own), costs, least);
    problem.monitor.poll();
  });
  std::vector<Chain> chains;
  for (std::vector<Chain>& some : by_records) std::ranges::move(some, std::back_inserter(chains));
  sort_best_first(chains);
  return chains;
}

Chain chain_across(const Gap& gap, std::vector<Link> links, Evidence step_base) {
  const StepCosts costs = StepCosts::concave(step_base, true, Frame::kFar);
  const Box start{gap.box.top, gap.box.top, gap.box.left, gap.box.left};
  const Box end{gap.box.bottom, gap.box.bottom, gap.box.right, gap.box.right};
  std::sort(links.begin(), links.end(), starts_before);
  const ChainEnds found(links, costs, gap.has_earlier ? &start : nullptr);
  ChainEnd best{gap.has_earlier && gap.has_later ? -*costs.of(gap.box) : 0};
  for (std::size_t k = 0; k < links.size(); ++k) {
    const Evidence whole =
        found.ends[k].evidence - (gap.has_later ? *costs.of(between(links[k].box, end)) : 0);
    if (whole > best.evidence) best = {whole, k};
  }
  Chain chain{{}, best.evidence};
  for (std::size_t k = best.previous; k != kNoLink; k = found.ends[k].previous)
    chain.links.push_back(links[k]);
  std::reverse(chain.links.begin(), chain.links.end());
  return chain;
}

}  // namespace normalign::detail
