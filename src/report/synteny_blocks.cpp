#include "report/synteny_blocks.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "report/covered.hpp"

namespace normalign::detail {
namespace {

using RecordPair = std::pair<std::size_t, std::size_t>;

/// Whether most of each alignment, on either side, lies in longer ones.
std::vector<bool> find_extra_copies(const DotPlot& plot) {
  std::vector<std::size_t> order(plot.traces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t at) { return -plot.traces[at].columns; });
  std::vector<CoveredPositions> targets(plot.targets.size());
  std::vector<CoveredPositions> queries(plot.queries.size());
  const auto mostly_taken = [](CoveredPositions& covered, std::int64_t one, std::int64_t other) {
    std::int64_t free = 0;
    for (const auto& [start, end] : covered.take(std::min(one, other), std::max(one, other))) {
      free += end - start;
    }
    return 2 * free < std::abs(other - one);
  };
  std::vector<bool> is_copy(order.size(), true);
  if (compares_itself(plot)) return is_copy;
  for (const std::size_t index : order) {
    const Trace& trace = plot.traces[index];
    const PlotPoint first = trace.points.front();
    const PlotPoint last = trace.points.back();
    const bool in_target = mostly_taken(targets[trace.target], first.target, last.target);
    is_copy[index] = mostly_taken(queries[trace.query], first.query, last.query) || in_target;
  }
  return is_copy;
}

/// Joins traces of one pair of records and one strand across gaps of up to `longest_gap`.
void join_into_blocks(std::vector<const Trace*>& traces, std::int64_t longest_gap, BlockKind kind,
                      std::vector<SyntenyBlock>& blocks) {
  // Enough to see past the scattered repeats between two alignments of a block.
  constexpr std::size_t kMostOpen = 64;
  std::ranges::stable_sort(traces, {}, [](const Trace* one) { return one->points.front().target; });
  std::vector<std::size_t> open;
  for (const Trace* trace : traces) {
    auto nearest = open.end();
    std::int64_t least = longest_gap + 1;
    for (auto index = open.begin(); index != open.end(); ++index) {
      const Trace& last = *blocks[*index].traces.back();
      const std::int64_t across = trace->points.front().target - last.points.back().target;
      const std::int64_t up = (trace->points.front().query - last.points.back().query) *
                              (trace->strand == Strand::kPlus ? 1 : -1);
      const std::int64_t overlap = -std::min(across, up);
      if (2 * overlap > std::min(target_span(last), target_span(*trace))) continue;
      if (std::max(across, up) >= least) continue;
      least = std::max(across, up);
      nearest = index;
    }
    if (nearest == open.end()) {
      if (open.size() == kMostOpen) open.erase(open.begin());
      open.push_back(blocks.size());
      blocks.push_back({.kind = kind});
    } else {
      std::rotate(nearest, nearest + 1, open.end());
    }
    blocks[open.back()].traces.push_back(trace);
    blocks[open.back()].aligned += target_span(*trace);
  }
}

/// Tells the blocks of two homologous records that are in place from those that have moved.
class HomologousPair {
 public:
  HomologousPair(std::vector<SyntenyBlock*> blocks, bool backwards)
      : blocks_(std::move(blocks)), direction_(backwards ? -1 : 1) {}

  void classify() {
    for (SyntenyBlock* block : heaviest_chain()) {
      put_in_place(*block);
      if (block->kind != BlockKind::kSyntenic) continue;
      for (const Trace* trace : block->traces) backbone_.push_back(box_of(*trace, *trace));
    }
    std::ranges::stable_sort(backbone_, {}, &Extent::left);
    for (SyntenyBlock* block : blocks_) {
      if (block->kind == BlockKind::kTranslocation && lies_on_backbone(*block)) {
        put_in_place(*block);
      }
    }
  }

 private:
  /// The target runs across, and the query up once it is turned the target's way.
  struct Extent {
    std::int64_t left, right, bottom, top;
  };

  [[nodiscard]] Extent box_of(const Trace& first, const Trace& last) const {
    const std::int64_t one = direction_ * first.points.front().query;
    const std::int64_t other = direction_ * last.points.back().query;
    return {first.points.front().target, last.points.back().target, std::min(one, other),
            std::max(one, other)};
  }

  /// Without its ends, by which neighbours often overlap.
  [[nodiscard]] Extent core_of(const SyntenyBlock& block) const {
    const auto [left, right, bottom, top] = box_of(*block.traces.front(), *block.traces.back());
    const std::int64_t trim = std::min(right - left, top - bottom) / 10;
    return {left + trim, std::max(right - trim, left + trim + 1), bottom + trim, top - trim};
  }

  void put_in_place(SyntenyBlock& block) const {
    const bool forwards = (block.traces.front()->strand == Strand::kPlus) == (direction_ > 0);
    block.kind = forwards ? BlockKind::kSyntenic : BlockKind::kInversion;
  }

  /// Of blocks on either strand that come in the same order in both records.
  [[nodiscard]] std::vector<SyntenyBlock*> heaviest_chain() const {
    struct Link {
      SyntenyBlock* block;
      Extent core;
      std::int64_t weight = 0;
      const Link* before = nullptr;
    };
    std::vector<Link> links;
    links.reserve(blocks_.size());
    for (SyntenyBlock* block : blocks_) links.push_back({block, core_of(*block)});
    std::ranges::stable_sort(links, {}, [](const Link& link) { return link.core.left; });
    std::multimap<std::int64_t, const Link*> by_right;
    // The chains that have ended, each higher and heavier than the one before.
    std::map<std::int64_t, const Link*> by_top;
    const auto best_up_to = [&](std::int64_t top) {
      const auto above = by_top.upper_bound(top);
      return above == by_top.begin() ? nullptr : std::prev(above)->second;
    };
    const auto weight_of = [](const Link* link) { return link == nullptr ? 0 : link->weight; };
    const Link* best = nullptr;
    for (Link& link : links) {
      while (!by_right.empty() && by_right.begin()->first <= link.core.left) {
        const Link* ended = by_right.extract(by_right.begin()).mapped();
        if (weight_of(best_up_to(ended->core.top)) >= ended->weight) continue;
        auto above = std::next(by_top.insert_or_assign(ended->core.top, ended).first);
        while (above != by_top.end() && above->second->weight <= ended->weight) {
          above = by_top.erase(above);
        }
      }
      link.before = best_up_to(link.core.bottom);
      link.weight = weight_of(link.before) + link.block->aligned;
      by_right.emplace(link.core.right, &link);
      if (link.weight > weight_of(best)) best = &link;
    }
    std::vector<SyntenyBlock*> chain;
    for (; best != nullptr; best = best->before) chain.push_back(best->block);
    return chain;
  }

  /// Whether its neighbours in the target are also on either side of it in the query. The nearest
  /// ones are passed over while they are much lighter, since they may be collinear by chance.
  [[nodiscard]] bool lies_on_backbone(const SyntenyBlock& block) const {
    const Extent core = core_of(block);
    const auto neighbour = [&](auto from, auto end) {
      for (std::int64_t passed = 0; from != end; ++from) {
        passed += from->right - from->left;
        if (4 * passed >= block.aligned) break;
      }
      return from;
    };
    const auto next = std::ranges::upper_bound(backbone_, std::midpoint(core.left, core.right), {},
                                               &Extent::left);
    const auto before = neighbour(std::make_reverse_iterator(next), backbone_.rend());
    const auto after = neighbour(next, backbone_.end());
    const std::int64_t middle = std::midpoint(core.bottom, core.top);
    return (before == backbone_.rend() || before->top <= middle) &&
           (after == backbone_.end() || middle <= after->bottom);
  }

  std::vector<SyntenyBlock*> blocks_;
  std::int64_t direction_;
  std::vector<Extent> backbone_;  ///< The syntenic alignments, along the target.
};

/// Of the blocks between two records. If both ends agree on a direction, what lies between them is
/// an inversion, however large; otherwise the majority decides.
bool pair_runs_backwards(const std::vector<SyntenyBlock*>& blocks, std::int64_t aligned) {
  constexpr std::int64_t kAnEndIsOneIn = 50;
  std::int64_t on_minus = 0;
  const Trace* first = nullptr;
  const Trace* last = nullptr;
  const auto start = [](const Trace* trace) { return trace->points.front(); };
  for (const SyntenyBlock* block : blocks) {
    const Trace* trace = block->traces.front();
    if (trace->strand == Strand::kMinus) on_minus += block->aligned;
    if (block->aligned * kAnEndIsOneIn < aligned) continue;
    if (first == nullptr || start(trace).target < start(first).target) first = trace;
    if (last == nullptr || start(trace).target > start(last).target) last = trace;
  }
  if (first != last && first->strand == last->strand) {
    const bool descends = start(last).query < start(first).query;
    if (descends == (first->strand == Strand::kMinus)) return descends;
  }
  return 2 * on_minus > aligned;
}

std::vector<SyntenyBlock> collinear_blocks(const DotPlot& plot) {
  constexpr std::int64_t kGapsInARecord = 200;
  const std::vector<bool> is_copy = find_extra_copies(plot);
  std::map<std::tuple<std::size_t, std::size_t, Strand, bool>, std::vector<const Trace*>> groups;
  for (std::size_t index = 0; index < plot.traces.size(); ++index) {
    const Trace& trace = plot.traces[index];
    groups[{trace.target, trace.query, trace.strand, is_copy[index]}].push_back(&trace);
  }
  std::vector<SyntenyBlock> blocks;
  for (auto& [key, traces] : groups) {
    const auto [target, query, strand, are_copies] = key;
    const std::int64_t shorter = std::min(plot.targets[target].length, plot.queries[query].length);
    join_into_blocks(traces, shorter / kGapsInARecord,
                     are_copies ? BlockKind::kDuplication : BlockKind::kTranslocation, blocks);
  }
  return blocks;
}

}  // namespace

SyntenyMap synteny_map(const DotPlot& plot) {
  SyntenyMap map{collinear_blocks(plot), std::vector<bool>(plot.queries.size())};
  struct Shared {
    std::vector<SyntenyBlock*> blocks;
    std::int64_t aligned = 0;
  };
  std::map<RecordPair, Shared> pairs;
  for (SyntenyBlock& block : map.blocks) {
    if (block.kind == BlockKind::kDuplication) continue;
    const Trace& trace = *block.traces.front();
    Shared& shared = pairs[{trace.target, trace.query}];
    shared.blocks.push_back(&block);
    shared.aligned += block.aligned;
  }
  std::vector<std::int64_t> most_of_target(plot.targets.size());
  std::vector<std::int64_t> most_of_query(plot.queries.size());
  for (const auto& [records, shared] : pairs) {
    const auto [target, query] = records;
    most_of_target[target] = std::max(most_of_target[target], shared.aligned);
    if (shared.aligned <= most_of_query[query]) continue;
    most_of_query[query] = shared.aligned;
    map.runs_backwards[query] = pair_runs_backwards(shared.blocks, shared.aligned);
  }
  for (auto& [records, shared] : pairs) {
    const auto [target, query] = records;
    const auto share = [](std::int64_t aligned, const PlotRecord& record) {
      return static_cast<double>(aligned) / static_cast<double>(record.length + 1);
    };
    // A record with no counterpart, such as a plasmid, still has a best one: some stray repeat.
    const double of_target = share(most_of_target[target], plot.targets[target]);
    const double of_query = share(most_of_query[query], plot.queries[query]);
    const bool best_for_target = shared.aligned == most_of_target[target];
    const bool best_for_query = shared.aligned == most_of_query[query];
    const bool are_partners = (best_for_target && 10 * of_target >= of_query) ||
                              (best_for_query && 10 * of_query >= of_target);
    if (!are_partners) continue;
    HomologousPair(std::move(shared.blocks), map.runs_backwards[query]).classify();
  }
  return map;
}

}  // namespace normalign::detail
