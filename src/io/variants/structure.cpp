#include "io/variants/structure.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <utility>

#include "io/variants/bridge.hpp"
#include "io/variants/collinear.hpp"

// A gap between two collinear alignments has two sides, in the target and in the query. A side that
// is mostly aligned elsewhere has moved, and gives junctions. Any other is deleted or inserted as a
// whole, and swallows the alignments that lie in it.
namespace normalign::detail {
namespace {

class StructureFinder {
 public:
  explicit StructureFinder(std::span<const Placed> alignments)
      : alignments_(alignments), runs_(collinear_runs(alignments)), states_(alignments.size()) {
    orders_[kTarget].resize(alignments.size());
    std::iota(orders_[kTarget].begin(), orders_[kTarget].end(), 0);
    orders_[kQuery] = order_along_query(alignments);
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      const std::vector<std::size_t>& members = runs_[run].members;
      for (std::size_t i = 0; i < members.size(); ++i) {
        states_[members[i]].run = run;
        if (i + 1 < members.size()) states_[members[i]].next = members[i + 1];
      }
    }
  }

  Structure find() {
    for (std::size_t index = 0; index < states_.size(); ++index) {
      if (states_[index].next != kNothing) add_gaps_after(index);
    }
    while (swallow()) continue;
    for (const Gap& gap : gaps_) bridge(gap);
    for (std::size_t index = 0; index < states_.size(); ++index) {
      if (!states_[index].is_swallowed[kTarget]) found_.pieces.push_back(alignments_[index]);
    }
    sort_along_target(found_.pieces);
    std::erase_if(found_.inversions, [&](const InvertedStretch& each) {
      return is_swallowed(static_cast<std::size_t>(each.flank - alignments_.data()));
    });
    find_junctions();
    return std::move(found_);
  }

 private:
  static constexpr std::size_t kNothing = std::numeric_limits<std::size_t>::max();
  enum Side { kTarget, kQuery };

  struct State {
    std::size_t run = kNothing;
    std::size_t next = kNothing;         ///< In its run.
    std::size_t inverted_in = kNothing;  ///< The run that has it in an inversion.
    std::array<bool, 2> is_swallowed{};
    bool precedes_moved_stretch = false;  ///< The target's next stretch is elsewhere in the query.
  };

  struct Gap {
    std::size_t before;  ///< The alignment; an inversion may lie between it and the gap.
    std::array<BaseRange, 2> sides;
    bool is_known;
    std::array<bool, 2> is_unpaired{};
  };

  [[nodiscard]] BaseRange range_of(std::size_t index, Side side) const {
    return side == kTarget ? alignments_[index].in_target() : alignments_[index].in_query();
  }

  [[nodiscard]] bool is_swallowed(std::size_t index) const {
    return states_[index].is_swallowed[kTarget] || states_[index].is_swallowed[kQuery];
  }

  [[nodiscard]] bool is_firm(std::size_t index) const {
    const std::size_t run = states_[index].run;
    return run != kNothing && runs_[run].weight >= kFirmMatches && !is_swallowed(index);
  }

  /// The alignments that start in a range of the record which `neighbour` is in.
  [[nodiscard]] std::span<const std::size_t> within(std::size_t neighbour, Side side,
                                                    BaseRange range) const {
    const auto place = [&](std::size_t index) {
      const Placed& each = alignments_[index];
      return std::pair(side == kTarget ? each.record : each.alignment->query,
                       range_of(index, side).start);
    };
    const auto first_from = [&](std::int64_t position) {
      return std::ranges::lower_bound(orders_[side], std::pair(place(neighbour).first, position),
                                      {}, place);
    };
    return {first_from(range.start), first_from(range.end)};
  }

  void add_gap(std::size_t before, BaseRange in_target, BaseRange in_query) {
    if (std::max(in_target.size(), in_query.size()) < kLeastStructural) return;
    const Placed& flank = alignments_[before];
    const bool is_known =
        flank.target_bases(in_target).are_known() && flank.query_bases(in_query).are_known();
    gaps_.push_back({before, {in_target, in_query}, is_known});
  }

  /// One gap, or an inversion and a gap on each side of it.
  void add_gaps_after(std::size_t before) {
    const Placed& flank = alignments_[before];
    const BaseRange target = target_between(flank, alignments_[states_[before].next]);
    const BaseRange query = query_between(flank, alignments_[states_[before].next]);
    std::vector<std::size_t> turned;
    std::int64_t turned_bases = 0;
    BaseRange inner_query{query.end, query.start};
    for (const std::size_t index : within(before, kTarget, target)) {
      const Placed& each = alignments_[index];
      if (each.query != flank.query || each.is_minus() == flank.is_minus() ||
          each.in_query().start < query.start || each.in_query().end > query.end) {
        continue;
      }
      turned.push_back(index);
      turned_bases += each.in_target().size();
      inner_query = {std::min(inner_query.start, each.in_query().start),
                     std::max(inner_query.end, each.in_query().end)};
    }
    const std::int64_t half = std::min(target.size(), query.size()) / 2;
    if (turned_bases < std::clamp(half, kLeastStructural, kFirmMatches)) {
      return add_gap(before, target, query);
    }

    for (const std::size_t index : turned) states_[index].inverted_in = states_[before].run;
    BaseRange inner{range_of(turned.front(), kTarget).start, range_of(turned.back(), kTarget).end};
    BaseRange query_left{query.start, inner_query.start};
    BaseRange query_right{inner_query.end, query.end};
    if (flank.is_minus()) std::swap(query_left, query_right);
    add_gap(before, {target.start, inner.start}, query_left);
    add_gap(before, {inner.end, target.end}, query_right);
    // A mismatch near a breakpoint ends the inverted alignment early.
    if (inner.start - target.start < kLeastStructural) inner.start = target.start;
    if (target.end - inner.end < kLeastStructural) inner.end = target.end;
    found_.inversions.push_back({&flank, inner});
  }

  [[nodiscard]] bool has_moved(const Gap& gap, Side side) const {
    std::int64_t covered = 0;
    std::size_t previous = kNothing;
    for (const std::size_t index : within(gap.before, side, gap.sides[side])) {
      if (!is_firm(index)) continue;
      const bool continues = previous != kNothing && states_[previous].run == states_[index].run;
      const BaseRange range = range_of(index, side);
      covered += range.end - (continues ? range_of(previous, side).end : range.start);
      previous = index;
    }
    return covered > 0 && 4 * covered >= 3 * gap.sides[side].size();
  }

  /// Whether it found another side to be unpaired, which may take the partner from a third.
  bool swallow() {
    bool has_changed = false;
    for (Gap& gap : gaps_) {
      if (!gap.is_known || is_swallowed(gap.before)) continue;
      for (const Side side : {kTarget, kQuery}) {
        if (gap.is_unpaired[side] || has_moved(gap, side)) continue;
        gap.is_unpaired[side] = has_changed = true;
        if (gap.sides[side].size() < kLeastStructural) continue;
        for (const std::size_t index : within(gap.before, side, gap.sides[side])) {
          states_[index].is_swallowed[side] = true;
        }
      }
    }
    return has_changed;
  }

  void bridge(const Gap& gap) {
    if (is_swallowed(gap.before)) return;
    if (!gap.is_known) {
      ++found_.unknown_gaps;
      return;
    }
    auto [target, query] = gap.sides;
    if (!gap.is_unpaired[kTarget]) target.end = target.start;
    if (!gap.is_unpaired[kQuery]) query.end = query.start;
    if (std::max(target.size(), query.size()) < kLeastStructural) {
      states_[gap.before].precedes_moved_stretch |= !gap.is_unpaired[kTarget];
      return;
    }
    for (const std::size_t index : within(gap.before, kTarget, target)) {
      states_[index].is_swallowed[kTarget] = true;
    }
    Placed piece = alignments_[gap.before];
    piece.alignment = &found_.bridges.emplace_back(bridge_across(piece, target, query));
    found_.pieces.push_back(piece);
  }

  /// There the target's assembly stops, or a circle was cut, so nothing is known of what follows.
  static bool is_where_target_stops(const Breakend& end) {
    constexpr std::int64_t kNearUnknown = 100;
    const Sequence& target = *end.alignment->target;
    const std::int64_t at = end.position();
    const std::int64_t before = at - target.residues_before;
    const std::int64_t beyond = end.is_target_end ? std::ssize(target.residues) - before : before;
    if (beyond < kFirmMatches) return true;
    const std::int64_t start = end.is_target_end ? at : at - kNearUnknown;
    return !end.alignment->target_bases({start, start + kNearUnknown}).are_known();
  }

  /// For two alignments that follow each other in the query.
  [[nodiscard]] bool is_junction(std::size_t first, std::size_t second) const {
    const State& a = states_[first];
    const State& b = states_[second];
    if (alignments_[first].query != alignments_[second].query) return false;
    if (a.inverted_in == b.run || b.inverted_in == a.run) return false;
    if (a.run == b.run && !states_[std::min(first, second)].precedes_moved_stretch) return false;
    const BaseRange between{range_of(first, kQuery).end, range_of(second, kQuery).start};
    return between.size() <= std::min(runs_[a.run].weight, runs_[b.run].weight) &&
           alignments_[first].query_bases(between).are_known();
  }

  void find_junctions() {
    std::size_t previous = kNothing;
    for (const std::size_t index : orders_[kQuery]) {
      if (!is_firm(index)) continue;
      if (previous != kNothing && is_junction(previous, index)) {
        const Breakend from{&alignments_[previous], !alignments_[previous].is_minus()};
        const Breakend to{&alignments_[index], alignments_[index].is_minus()};
        if (!is_where_target_stops(from) && !is_where_target_stops(to)) {
          found_.junctions.push_back({from, to});
        }
      }
      previous = index;
    }
  }

  std::span<const Placed> alignments_;
  std::vector<CollinearRun> runs_;
  std::vector<State> states_;
  std::array<std::vector<std::size_t>, 2> orders_;
  std::vector<Gap> gaps_;
  Structure found_;
};

}  // namespace

Structure find_structure(std::span<const Placed> alignments) {
  return StructureFinder(alignments).find();
}

}  // namespace normalign::detail
