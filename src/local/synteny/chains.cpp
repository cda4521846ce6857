#include "local/synteny/chains.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <tuple>
#include <unordered_map>

#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// A chain's neighbours are at most this far apart on each axis.
constexpr Position kLongestStep = 100'000;
/// How many earlier links of each near lane of diagonals are tried as a link's predecessor.
constexpr int kLinksTried = 24;
constexpr Evidence kStepEvidence = 2 * kNat;
/// A link within a gap is only a hint of where to align, so it needs less.
constexpr Evidence kHintDiscount = 3 * kNat;
constexpr std::size_t kNoLink = ~std::size_t{0};

bool starts_before(const Link& a, const Link& b) {
  if (a.box.top != b.box.top) return a.box.top < b.box.top;
  return std::tie(a.box, a.evidence) < std::tie(b.box, b.evidence);
}

/// What `later` adds to a chain that ends with `earlier`, if it can follow.
std::optional<Evidence> gain_of(const Link& earlier, const Link& later, bool may_overlap) {
  const Box gap = between(earlier.box, later.box);
  const auto [nearer, further] = std::minmax({gap.bottom - gap.top, gap.right - gap.left});
  if (further > kLongestStep) return std::nullopt;
  if (nearer >= 0) return later.evidence - step_cost(gap);
  if (!may_overlap || -nearer >= std::min(earlier.length(), later.length())) return std::nullopt;
  return later.evidence * (later.length() + nearer) / later.length() - step_cost(gap);
}

/// The best chain that ends with a link.
struct ChainEnd {
  Evidence evidence = 0;
  std::size_t previous = kNoLink;
};

/// The links are of one pair of records, by their first row.
std::vector<ChainEnd> best_chain_ends(std::span<const Link> links, bool may_overlap) {
  std::vector<ChainEnd> ends(links.size());
  std::unordered_map<Position, std::vector<std::size_t>> lanes;
  const auto lane_of = [](Position row, Position column) {
    return (column - row + Frame::kFar) / kLongestStep;
  };
  for (std::size_t k = 0; k < links.size(); ++k) {
    const Link& link = links[k];
    ends[k].evidence = link.evidence;
    const Position own = lane_of(link.box.top, link.box.left);
    for (const Position near : {own, own - 1, own + 1}) {
      const auto lane = lanes.find(near);
      if (lane == lanes.end()) continue;
      for (const std::size_t earlier :
           std::span(lane->second)
               .last(std::min<std::size_t>(lane->second.size(), kLinksTried + 1))) {
        if (ends[earlier].evidence + link.evidence <= ends[k].evidence) continue;
        const std::optional<Evidence> gain = gain_of(links[earlier], link, may_overlap);
        if (gain && ends[earlier].evidence + *gain > ends[k].evidence)
          ends[k] = {ends[earlier].evidence + *gain, earlier};
      }
    }
    // A lane's best link stays among those tried, so that a crowd of repeats cannot cut a chain.
    std::vector<std::size_t>& lane = lanes[lane_of(link.box.bottom, link.box.right)];
    lane.push_back(k);
    if (std::ssize(lane) <= kLinksTried + 1) continue;
    std::size_t& oldest = lane[lane.size() - kLinksTried - 1];
    const std::size_t leaving = lane[lane.size() - kLinksTried - 2];
    if (ends[leaving].evidence > ends[oldest].evidence &&
        link.box.top - links[leaving].box.bottom < kLongestStep) {
      oldest = leaving;
    }
  }
  return ends;
}

/// Follows each end back, best first, as far as its links are free.
std::vector<Chain> take_chains(std::span<const Link> links, const std::vector<ChainEnd>& ends) {
  std::vector<std::size_t> order(links.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return ends[a].evidence > ends[b].evidence;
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
      chain.links.push_back(links[k]);
    }
    std::reverse(chain.links.begin(), chain.links.end());
    chains.push_back(std::move(chain));
  }
  return chains;
}

}  // namespace

Evidence step_cost(const Box& gap) {
  const Position rows = gap.bottom - gap.top;
  const Position columns = gap.right - gap.left;
  const auto along = static_cast<double>(std::max<Position>(std::min(rows, columns), 0));
  const auto across = static_cast<double>(std::abs(rows - columns));
  return kStepEvidence + evidence_for_one_in((1 + along) * (1 + across));
}

std::vector<Chain> chain_links(const LocalProblem& problem, std::vector<Link> links,
                               bool may_overlap) {
  struct Placed {
    std::pair<const Segment*, const Segment*> records;
    Link link;
  };
  std::vector<Placed> placed(links.size());
  parallel_for(links.size(), [&](std::size_t k) {
    const Box& box = links[k].box;
    placed[k] = {{&problem.target.segment_at(box.top), &problem.query.segment_at(box.left)},
                 links[k]};
  });
  tbb::parallel_sort(placed.begin(), placed.end(), [](const Placed& a, const Placed& b) {
    return a.records != b.records ? a.records < b.records : starts_before(a.link, b.link);
  });
  std::vector<std::size_t> firsts;
  for (std::size_t k = 0; k < links.size(); ++k) {
    links[k] = placed[k].link;
    if (k == 0 || placed[k].records != placed[k - 1].records) firsts.push_back(k);
  }
  placed = {};
  std::vector<std::vector<Chain>> by_records(firsts.size());
  firsts.push_back(links.size());
  parallel_for(by_records.size(), [&](std::size_t k) {
    const std::span<const Link> own(links.data() + firsts[k], links.data() + firsts[k + 1]);
    by_records[k] = take_chains(own, best_chain_ends(own, may_overlap));
    problem.monitor.poll();
  });
  std::vector<Chain> chains;
  for (std::vector<Chain>& some : by_records)
    std::move(some.begin(), some.end(), std::back_inserter(chains));
  std::stable_sort(chains.begin(), chains.end(),
                   [](const Chain& a, const Chain& b) { return a.evidence > b.evidence; });
  return chains;
}

std::vector<Link> chain_across(const Box& gap, std::vector<Link> links, bool from_start,
                               bool to_end) {
  constexpr std::size_t kTried = 64;
  const Box start{gap.top, gap.top, gap.left, gap.left};
  const Box end{gap.bottom, gap.bottom, gap.right, gap.right};
  std::sort(links.begin(), links.end(), starts_before);
  std::vector<ChainEnd> ends(links.size());
  ChainEnd best{from_start && to_end ? -step_cost(gap) : 0};
  for (std::size_t k = 0; k < links.size(); ++k) {
    links[k].evidence += kHintDiscount;
    ends[k].evidence =
        links[k].evidence - (from_start ? step_cost(between(start, links[k].box)) : 0);
    const auto try_after = [&](std::size_t earlier) {
      const std::optional<Evidence> gain = gain_of(links[earlier], links[k], true);
      if (gain && ends[earlier].evidence + *gain > ends[k].evidence)
        ends[k] = {ends[earlier].evidence + *gain, earlier};
    };
    for (std::size_t earlier = k - std::min(k, kTried); earlier < k; ++earlier) try_after(earlier);
    if (best.previous != kNoLink) try_after(best.previous);
    const Evidence whole = ends[k].evidence - (to_end ? step_cost(between(links[k].box, end)) : 0);
    if (whole > best.evidence) best = {whole, k};
  }
  std::vector<Link> chain;
  for (std::size_t k = best.previous; k != kNoLink; k = ends[k].previous) chain.push_back(links[k]);
  std::reverse(chain.begin(), chain.end());
  return chain;
}

}  // namespace normalign::detail
