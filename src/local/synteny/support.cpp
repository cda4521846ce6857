#include "local/synteny/support.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace normalign::detail {
namespace {

/// A chain must have this much more than the best chance alignment.
constexpr Evidence kBeyondChance = 8 * kNat;
/// Links this near on both axes count as one piece of homology.
constexpr Position kDenseGap = 200;
/// A chain that interrupts better ones on both sides has moved in one genome, or else pairs two
/// copies of a transposon. It is believed if it has a dense piece this long,
constexpr Position kLongPiece = 600;
/// or pairs this many bases, which are this share of its length,
constexpr Position kManyBases = 2000;
constexpr double kLeastDensity = 0.15;
/// or lies about as near to its neighbour in the query as in the target, as an inversion does.
constexpr Position kLocalSlack = 1000;
constexpr Position kLongReserve = 900;

/// Calls visit(box) for each run of links whose gaps are at most `longest_gap`.
template <class Visit>
void for_each_piece(const Chain& chain, Position longest_gap, const Visit& visit) {
  Box piece = chain.links.front().box;
  for (const Link& link : std::span(chain.links).subspan(1)) {
    if (std::max(link.box.top - piece.bottom, link.box.left - piece.right) > longest_gap) {
      visit(piece);
      piece = link.box;
    }
    piece.bottom = link.box.bottom;
    piece.right = link.box.right;
  }
  visit(piece);
}

/// The links of the dense pieces that are too long for a common transposon.
std::vector<Link> in_long_pieces(const LocalProblem& problem, std::vector<Link> links) {
  std::vector<Link> kept;
  for (const Chain& chain : chain_links(problem, std::move(links), true)) {
    auto link = chain.links.begin();
    for_each_piece(chain, kDenseGap, [&](const Box& piece) {
      for (; link != chain.links.end() && link->box.bottom <= piece.bottom; ++link) {
        if (Link{piece}.length() >= kLongReserve) kept.push_back(*link);
      }
    });
  }
  return kept;
}

/// Judges chains, which must come best first, against those it has accepted.
class ChainJudge {
 public:
  explicit ChainJudge(const LocalProblem& problem)
      : problem_(problem), aligned_(problem), spanned_(problem) {}

  [[nodiscard]] bool is_taken(const Link& link) const {
    const Box& box = link.box;
    return 2 * std::max(aligned_.rows.count_in({box.top, box.bottom}),
                        aligned_.columns.count_in({box.left, box.right})) >
           link.length();
  }

  [[nodiscard]] bool believes(const Chain& chain) const {
    const Box bounds = chain.bounds();
    const Stretch rows{bounds.top, bounds.bottom};
    const Stretch columns{bounds.left, bounds.right};
    if (2 * spanned_.rows.count_in(rows) <= rows.length() ||
        2 * spanned_.columns.count_in(columns) <= columns.length()) {
      return true;
    }
    Position longest = 0;
    Position bases = 0;
    for_each_piece(chain, kDenseGap, [&](const Box& piece) {
      longest = std::max(longest, Link{piece}.length());
      bases += Link{piece}.length();
    });
    const bool is_dense =
        static_cast<double>(bases) >= kLeastDensity * static_cast<double>(Link{bounds}.length());
    return longest >= kLongPiece || (bases >= kManyBases && is_dense) || is_local(bounds);
  }

  void accept(const Chain& chain) {
    spanned_.add(chain.bounds());
    for_each_piece(chain, kDenseGap, [&](const Box& piece) {
      aligned_.add(piece);
      pieces_by_top_.emplace(piece.top, piece);
    });
  }

 private:
  /// Whether it is inverted, beside the piece that comes before or after it in the target.
  [[nodiscard]] bool is_local(const Box& bounds) const {
    const Stretch columns = on_other_strand(problem_.query, {bounds.left, bounds.right});
    const auto is_beside = [&](const Box& piece) {
      const Position in_target = std::max(bounds.top - piece.bottom, piece.top - bounds.bottom);
      const Position in_query = std::max(columns.from - piece.right, piece.left - columns.to);
      return in_query <= 2 * std::max<Position>(in_target, 0) + kLocalSlack;
    };
    const auto next = pieces_by_top_.lower_bound(bounds.top);
    return columns.length() > 0 &&
           ((next != pieces_by_top_.end() && is_beside(next->second)) ||
            (next != pieces_by_top_.begin() && is_beside(std::prev(next)->second)));
  }

  const LocalProblem& problem_;
  Footprint aligned_;
  Footprint spanned_;
  std::map<Position, Box> pieces_by_top_;
};

}  // namespace

void Footprint::add(const Chain& chain, Position longest_gap) {
  for_each_piece(chain, longest_gap, [this](const Box& piece) { add(piece); });
}

std::vector<Chain> supported_chains(const LocalProblem& problem, const Odds& odds,
                                    std::vector<Link> links, LinkKind kind,
                                    std::vector<Link> reserves) {
  const bool are_seeds = kind == LinkKind::kSeeds;
  const Evidence least = odds.of_best_chance() + kBeyondChance;
  const auto is_worse = [](const Chain& a, const Chain& b) {
    return a.evidence != b.evidence ? a.evidence < b.evidence : b.bounds() < a.bounds();
  };
  std::vector<Chain> waiting;
  const auto enqueue = [&](std::vector<Link> unchained) {
    for (Chain& chain : chain_links(problem, std::move(unchained), are_seeds)) {
      if (chain.evidence < least) break;
      waiting.push_back(std::move(chain));
      std::push_heap(waiting.begin(), waiting.end(), is_worse);
    }
  };
  enqueue(std::move(links));
  ChainJudge judge(problem);
  std::vector<Chain> accepted;
  const auto is_taken = [&](const Link& link) { return judge.is_taken(link); };
  while (!waiting.empty() || !reserves.empty()) {
    if (waiting.empty()) {
      std::erase_if(reserves, is_taken);
      enqueue(in_long_pieces(problem, std::exchange(reserves, {})));
      continue;
    }
    std::pop_heap(waiting.begin(), waiting.end(), is_worse);
    Chain chain = std::move(waiting.back());
    waiting.pop_back();
    if (are_seeds && std::erase_if(chain.links, is_taken) > 0) {
      if (!chain.links.empty()) enqueue(std::move(chain.links));
    } else if (judge.believes(chain)) {
      judge.accept(chain);
      accepted.push_back(std::move(chain));
    }
  }
  return accepted;
}

}  // namespace normalign::detail
