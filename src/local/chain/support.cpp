#include "local/chain/support.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace normalign::detail {
namespace {

/// The part of a link's evidence that the masks leave; none if they leave only a scrap.
Evidence free_evidence(const Masks& masks, const Box& box, Evidence evidence) {
  const Position free = std::min(masks.rows().count_outside(box.rows()),
                                 masks.columns().count_outside(box.columns()));
  return 2 * free < box.along() && free < tuning::kDenseGap ? 0 : evidence * free / box.along();
}

LocalProblem using_up_residues(LocalProblem problem) {
  if (!uses_up_residues(problem.mask)) problem.mask = Mask::kResidues;
  return problem;
}

bool is_substantial(const Chain& chain) {
  Position longest = 0;
  Position bases = 0;
  for_each_piece(chain, tuning::kDenseGap, [&](const Box& piece) {
    longest = std::max(longest, piece.along());
    bases += piece.along();
  });
  const bool is_dense = static_cast<double>(bases) >=
                        tuning::kLeastDensity * static_cast<double>(chain.bounds().along());
  return longest >= tuning::kLongPiece || (bases >= tuning::kManyBases && is_dense);
}

/// Whether the box is inverted, and about as far in the query as in the target from the end of the
/// link before it, or from the start of the next.
bool is_inverted_in_place(const LocalProblem& problem, const Box& bounds,
                          const std::map<Position, Box>& links_by_top) {
  const Stretch columns = problem.query.on_other_strand(bounds.columns());
  const Box wall{bounds.top, bounds.bottom, columns.from, columns.to};
  const auto is_even = [&](const Box& link, const Box& gap) {
    if (&problem.query.segment_at(link.left) != &problem.query.segment_at(wall.left)) return false;
    const Position rows = gap.rows().length();
    return rows < 0 ? gap.across() <= link.across() + tuning::kLocalSlack
                    : std::abs(gap.columns().length()) <= 2 * rows + tuning::kLocalSlack;
  };
  if (columns.length() == 0) return false;
  auto link = links_by_top.lower_bound(bounds.top);
  if (link != links_by_top.end() && is_even(link->second, between(wall, link->second))) return true;
  if (link == links_by_top.begin()) return false;
  --link;
  return is_even(link->second, between(link->second, wall));
}

/// The chains, cut wherever one steps over much that a better one pairs. What lies beyond is then
/// another event, or a stray repeat, and must stand on its own. The best is first.
std::vector<Chain> cut_at_better_chains(const LocalProblem& problem, std::vector<Chain> chains,
                                        const StepCosts& costs, Evidence least,
                                        const BlocksOf& blocks_of) {
  Footprint paired(problem);
  std::vector<Chain> parts;
  for (Chain& chain : chains) {
    const std::size_t first_part = parts.size();
    auto first = chain.links.begin();
    const auto cut_before = [&](auto end) {
      std::ranges::move(chain_group({std::exchange(first, end), end}, costs, least),
                        std::back_inserter(parts));
    };
    for (auto link = first + 1; link != chain.links.end(); ++link) {
      if (paired.lies_across(between(link[-1].box, link->box))) cut_before(link);
    }
    first == chain.links.begin() ? parts.push_back(std::move(chain))
                                 : cut_before(chain.links.end());
    for (const Chain& part : std::span(parts).subspan(first_part)) {
      for (const Link& link : part.links) {
        for (const Box& block : blocks_of(link)) paired.add(block);
      }
    }
  }
  std::ranges::stable_sort(parts, std::greater(), &Chain::evidence);
  return parts;
}

}  // namespace

Footprint::Footprint(const LocalProblem& problem)
    : problem_(using_up_residues(problem)), masks_(problem_) {}

void Footprint::add(const Chain& chain, Position longest_gap) {
  for_each_piece(chain, longest_gap, [this](const Box& piece) { masks_.add(piece); });
}

bool Footprint::holds_a_side(const Box& box) const {
  return masks_.rows().holds_most(box.rows()) || masks_.columns().holds_most(box.columns());
}

bool Footprint::holds_columns(const Box& box) const {
  return masks_.columns().holds_most(box.columns());
}

bool Footprint::holds_both_sides(const Box& box) const {
  return (!uses_up_rows(problem_.mask) || masks_.rows().holds_most(box.rows())) &&
         (!uses_up_columns(problem_.mask) || masks_.columns().holds_most(box.columns()));
}

bool Footprint::lies_across(const Box& box) const {
  const auto holds_much = [](const StretchSet& set, Stretch side) {
    return side.length() > tuning::kLongPiece &&
           side.length() - set.count_outside(side) > tuning::kLongPiece;
  };
  return (!uses_up_rows(problem_.mask) || holds_much(masks_.rows(), box.rows())) &&
         (!uses_up_columns(problem_.mask) || holds_much(masks_.columns(), box.columns()));
}

bool is_most_of_a_record(const LocalProblem& problem, Position bases, const Box& box) {
  const Position shorter_record = std::min(problem.target.segment_at(box.top).residues(),
                                           problem.query.segment_at(box.left).residues());
  return static_cast<double>(bases) >= tuning::kFullLength * static_cast<double>(shorter_record);
}

bool is_long_or_whole(const LocalProblem& problem, const Chain& chain) {
  Position bases = 0;
  for_each_piece(chain, tuning::kDenseGap, [&](const Box& piece) { bases += piece.along(); });
  return is_most_of_a_record(problem, bases, chain.bounds()) || is_substantial(chain);
}

std::vector<Chain> choose_chains(const LocalProblem& problem, std::vector<Link> links,
                                 const StepCosts& costs, Evidence least, const Masks& masks,
                                 Footprint& taken,
                                 const std::function<bool(const Chain&)>& is_wanted) {
  std::vector<Evidence> evidence_by_id(links.size());
  for (Link& link : links)
    evidence_by_id[link.id] = link.evidence = free_evidence(masks, link.box, link.evidence);
  const auto is_worthless = [](const Link& link) { return link.evidence <= 0; };
  std::erase_if(links, is_worthless);

  const auto is_worse = [](const Chain& a, const Chain& b) {
    return a.evidence != b.evidence ? a.evidence < b.evidence : b.bounds() < a.bounds();
  };
  std::vector<Chain> waiting = chain_links(problem, std::move(links), costs, least);
  std::ranges::make_heap(waiting, is_worse);
  std::vector<Chain> chosen;
  while (!waiting.empty()) {
    problem.monitor.poll();
    std::ranges::pop_heap(waiting, is_worse);
    Chain chain = std::move(waiting.back());
    waiting.pop_back();
    bool has_lost = false;
    for (Link& link : chain.links) {
      const Evidence left = free_evidence(taken.masks(), link.box, evidence_by_id[link.id]);
      has_lost = std::exchange(link.evidence, left) != left || has_lost;
    }
    if (has_lost) {
      std::erase_if(chain.links, is_worthless);
      for (Chain& rest : chain_group(std::move(chain.links), costs, least)) {
        waiting.push_back(std::move(rest));
        std::ranges::push_heap(waiting, is_worse);
      }
    } else if (is_wanted(chain)) {
      taken.add(chain, tuning::kDenseGap);
      chosen.push_back(std::move(chain));
    }
  }
  return chosen;
}

std::vector<SupportedChain> supported_chains(const LocalProblem& problem, std::vector<Link> links,
                                             const StepCosts& costs, Evidence least,
                                             const BlocksOf& blocks_of) {
  Footprint spanned(problem);
  std::map<Position, Box> links_by_top;
  std::vector<SupportedChain> supported;
  for (Chain& chain :
       cut_at_better_chains(problem, chain_links(problem, std::move(links), costs, least), costs,
                            least, blocks_of)) {
    const bool is_inserted = spanned.holds_a_side(chain.bounds()) &&
                             !is_inverted_in_place(problem, chain.bounds(), links_by_top);
    if (is_inserted && spanned.holds_both_sides(chain.bounds()) && !is_substantial(chain)) continue;
    const bool is_in_query = is_inserted && spanned.holds_columns(chain.bounds());
    spanned.add(chain, Frame::kFar);
    for (const Link& link : chain.links) links_by_top.emplace(link.box.top, link.box);
    supported.push_back({std::move(chain), is_in_query});
  }
  return supported;
}

}  // namespace normalign::detail
