#include "io/variants/collinear.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace normalign::detail {
namespace {

constexpr std::size_t kNoRun = std::numeric_limits<std::size_t>::max();

std::int64_t trusted_matches(const Placed& each) {
  constexpr std::int64_t kLeastQuality = 10;
  return each.alignment->mapping_quality.value_or(kLeastQuality) >= kLeastQuality ? each.matches
                                                                                  : 0;
}

std::int64_t gap_between(const Placed& before, const Placed& after) {
  return std::max(target_between(before, after).size(), query_between(before, after).size());
}

/// The longer a gap, the more repeats and chance matches could pass for one of its flanks.
bool flanks_support(const Placed& before, const Placed& after, std::int64_t lighter_flank) {
  const std::int64_t gap = gap_between(before, after);
  return gap < kLeastStructural ||
         lighter_flank >= std::clamp(gap / 10, kLeastStructural, kFirmMatches);
}

/// Joins runs that are neighbours in both sequences. When none are, it takes the lightest run out
/// of both orders, as a stretch that has moved, which may make neighbours of others.
class RunJoiner {
 public:
  explicit RunJoiner(std::span<const Placed> alignments)
      : alignments_(alignments), next_member_(alignments.size(), kNoRun) {
    for (std::size_t i = 0; i < alignments.size(); ++i) {
      runs_.push_back({i, trusted_matches(alignments[i])});
      if (i > 0 && alignments[i - 1].target == alignments[i].target) link(kTarget, i - 1, i);
    }
    const std::vector<std::size_t> order = order_along_query(alignments);
    for (std::size_t i = 1; i < order.size(); ++i) {
      if (alignments[order[i - 1]].query != alignments[order[i]].query) continue;
      link(kQuery, order[i - 1], order[i]);
    }
  }

  std::vector<std::vector<std::size_t>> join_all() {
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      lightest_.emplace(runs_[run].weight, run);
      unsettled_.push_back(run);
    }
    std::vector<std::vector<std::size_t>> joined;
    for (settle(); !lightest_.empty(); settle()) {
      const auto [weight, run] = lightest_.top();
      lightest_.pop();
      if (!runs_[run].is_listed || runs_[run].weight != weight) continue;
      unlist(run);
    }
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (runs_[run].last == kNoRun) continue;
      std::vector<std::size_t>& members = joined.emplace_back();
      for (std::size_t each = run; each != kNoRun; each = next_member_[each]) {
        members.push_back(each);
      }
    }
    return joined;
  }

 private:
  enum Order { kTarget, kQuery };

  /// It has the index of its first alignment.
  struct Run {
    std::size_t last;  ///< kNoRun once it is part of another.
    std::int64_t weight;
    bool is_listed = true;
    std::array<std::size_t, 2> previous{kNoRun, kNoRun};
    std::array<std::size_t, 2> next{kNoRun, kNoRun};
  };

  void link(Order order, std::size_t first, std::size_t second) {
    if (first != kNoRun) runs_[first].next[order] = second;
    if (second != kNoRun) runs_[second].previous[order] = first;
  }

  /// It and the two runs before it may now have something to join.
  void unsettle(std::size_t run) {
    for (int step = 0; step < 3 && run != kNoRun; ++step, run = runs_[run].previous[kTarget]) {
      unsettled_.push_back(run);
    }
  }

  void unlist(std::size_t index) {
    Run& run = runs_[index];
    run.is_listed = false;
    for (const Order order : {kTarget, kQuery}) link(order, run.previous[order], run.next[order]);
    for (const Order order : {kTarget, kQuery}) {
      unsettle(run.previous[order]);
      unsettle(run.next[order]);
    }
  }

  /// The run that comes next in both sequences, with the query read on the given strand.
  [[nodiscard]] std::size_t follower(std::size_t index, bool is_minus) const {
    const Run& run = runs_[index];
    const std::size_t in_query = is_minus ? run.previous[kQuery] : run.next[kQuery];
    return in_query == run.next[kTarget] ? in_query : kNoRun;
  }

  void settle() {
    while (!unsettled_.empty()) {
      const std::size_t run = unsettled_.back();
      unsettled_.pop_back();
      if (runs_[run].is_listed) join_follower(run);
    }
  }

  void join_follower(std::size_t index) {
    Run& run = runs_[index];
    const bool is_minus = alignments_[index].is_minus();
    std::size_t next = follower(index, is_minus);
    if (next != kNoRun && alignments_[next].is_minus() != is_minus) {
      // An inversion may outweigh its flanks, so it cannot wait to be the lightest.
      const std::size_t inverted = std::exchange(next, follower(next, is_minus));
      if (next == kNoRun || alignments_[next].is_minus() != is_minus ||
          !flanks_support(alignments_[run.last], alignments_[next],
                          std::min(run.weight, runs_[next].weight))) {
        return;
      }
      run.weight += runs_[inverted].weight;
      unlist(inverted);
    }
    if (next == kNoRun) return;
    next_member_[run.last] = next;
    run.last = std::exchange(runs_[next].last, kNoRun);
    run.weight += runs_[next].weight;
    unlist(next);
    lightest_.emplace(run.weight, index);
  }

  using Weighed = std::pair<std::int64_t, std::size_t>;

  std::span<const Placed> alignments_;
  std::vector<std::size_t> next_member_;
  std::vector<Run> runs_;
  std::vector<std::size_t> unsettled_;
  std::priority_queue<Weighed, std::vector<Weighed>, std::greater<>> lightest_;
};

/// A few bases that match by chance would cut one large difference into two.
std::vector<std::size_t> without_scraps(const std::vector<std::size_t>& members,
                                        std::span<const Placed> alignments) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Placed& each = alignments[members[i]];
    const bool is_scrap = i > 0 && i + 1 < members.size() && each.matches < kLeastStructural &&
                          gap_between(alignments[kept.back()], each) >= kLeastStructural &&
                          gap_between(each, alignments[members[i + 1]]) >= kLeastStructural;
    if (!is_scrap) kept.push_back(members[i]);
  }
  return kept;
}

}  // namespace

BaseRange target_between(const Placed& before, const Placed& after) {
  return {before.in_target().end, after.in_target().start};
}

BaseRange query_between(const Placed& before, const Placed& after) {
  if (before.is_minus()) return {after.in_query().end, before.in_query().start};
  return {before.in_query().end, after.in_query().start};
}

std::vector<std::size_t> order_along_query(std::span<const Placed> alignments) {
  std::vector<std::size_t> order(alignments.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t index) {
    return std::pair(alignments[index].alignment->query, alignments[index].in_query().start);
  });
  return order;
}

std::vector<CollinearRun> collinear_runs(std::span<const Placed> alignments) {
  std::vector<CollinearRun> runs;
  for (const std::vector<std::size_t>& joined : RunJoiner(alignments).join_all()) {
    const std::vector<std::size_t> members = without_scraps(joined, alignments);
    std::int64_t ahead = 0;
    for (const std::size_t each : members) ahead += trusted_matches(alignments[each]);
    std::int64_t behind = 0;
    const Placed* before = nullptr;
    for (const std::size_t each : members) {
      const Placed& after = alignments[each];
      if (before == nullptr || !flanks_support(*before, after, std::min(behind, ahead))) {
        runs.emplace_back();
      }
      const std::int64_t weight = trusted_matches(after);
      runs.back().members.push_back(each);
      runs.back().weight += weight;
      behind += weight;
      ahead -= weight;
      before = &after;
    }
  }
  return runs;
}

}  // namespace normalign::detail
