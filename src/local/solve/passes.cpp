#include "local/solve/passes.hpp"

#include <algorithm>
#include <utility>

#include "local/dp/sweep.hpp"

namespace normalign::detail {
namespace {

/// Columns are judged live in groups of this many, to keep the record of a pass small.
constexpr Position kGroupColumns = 16;
constexpr Position kShortcutColumns = 6 * kGroupColumns;

constexpr Position kWideSpan = 256;

struct Pass {
  const LocalProblem& problem;
  const Region& region;
  const ForbiddenPairs& no_pair;
  Weights weights;
  Int128 cutoff = 0;
  bool is_wide = region.cells() > kWideSpan* kStripRows* std::ssize(region.spans);

  template <class Value>
  [[nodiscard]] Sweep<Value> sweep(Direction direction, bool traceable = false) const {
    return {problem, weights, {region.frame, direction, &no_pair, traceable, is_wide}};
  }

  /// A score up to this cannot overflow within the next strip; negative if none is safe.
  template <class Value>
  [[nodiscard]] Int128 safe_score() const {
    return Sweep<Value>::kCeiling - 1 - weights.best_pair * kStripRows;
  }
};

/// Of the spans that have this score, the one that has it in the first column, then row.
template <class Value>
Span first_to_reach(const Pass& pass, Value score) {
  Sweep<Value> sweep = pass.sweep<Value>(Direction::kForward);
  Span first;
  Position first_column = Frame::kFar;
  for (const Span& span : pass.region.spans) {
    const std::span<const Value> maxima = sweep.run(span);
    const Position column =
        span.from + (std::find(maxima.begin(), maxima.end(), score) - maxima.begin());
    if (column >= std::min(span.to, first_column)) continue;
    first = span;
    first_column = column;
  }
  return first;
}

// Each function below returns false if its lanes prove too narrow.

template <class Value>
bool find_best_path(const Pass& pass, std::optional<Path>& path) {
  const Int128 safe = pass.safe_score<Value>();
  if (safe < 0) return false;
  Sweep<Value> sweep = pass.sweep<Value>(Direction::kForward, true);
  Value best = 0;
  Span best_span;
  bool is_tied = false;
  const Position bottom = pass.region.spans.back().row + kStripRows;
  Position strip = -1;
  Value best_in_strip = 0;
  for (const Span& span : pass.region.spans) {
    // No path can gain more than the best pair in each row that is left.
    if (std::exchange(strip, span.row) != span.row &&
        std::exchange(best_in_strip, 0) + pass.weights.best_pair * (bottom - span.row) <=
            std::max<Int128>(pass.cutoff, best - 1))
      break;
    const Value most = sweep.run_for_best(span);
    if (most > safe) return false;
    best_in_strip = std::max(best_in_strip, most);
    if (most < best || most <= pass.cutoff) continue;
    is_tied = most == best;
    best = most;
    best_span = span;
  }
  if (best > 0) {
    path = sweep.trace(is_tied ? first_to_reach(pass, best) : best_span, best);
    path->score = pass.problem.score_of(*path);
  }
  return true;
}

struct LiveSpan {
  Span span;
  Int128 ahead = 0;     // Its greatest forward score,
  Position column = 0;  // and that score's group.
};

/// Finds the cells through which a path above the cutoff passes: a forward sweep over the region,
/// and a backward sweep over only as much as can lead to what is already known to be live.
template <class Value>
class LiveFinder {
 public:
  explicit LiveFinder(const Pass& pass)
      : pass_(pass),
        safe_(pass.safe_score<Value>()),
        needed_(pass.cutoff - pass.weights.gap_open),
        gap_extend_(std::min(pass.weights.gap_extend, Int128{1} << 80)) {}

  bool find(std::vector<LiveSpan>& live) {
    if (safe_ < 0 || !sweep_forward()) return false;
    if (highest_ <= pass_.cutoff) return true;
    if (took_shortcut_ || is_live_throughout()) {
      std::span<const Value> groups = ahead_;
      for (const Span& span : pass_.region.spans) {
        const auto best = std::max_element(groups.begin(), groups.begin() + group_count(span));
        live.push_back({span, *best, span.from + (best - groups.begin()) * kGroupColumns});
        groups = groups.subspan(group_count(span));
      }
      return true;
    }
    Sweep<Value> sweep = pass_.sweep<Value>(Direction::kBackward);
    const std::vector<Span>& spans = pass_.region.spans;
    for (auto span = spans.rbegin(); span != spans.rend(); ++span) {
      if (span == spans.rbegin() || span->row != (span - 1)->row) start_strip();
      const std::size_t first_group = ahead_.size() - group_count(*span);
      for (const LiveSpan& found : candidates(*span, &ahead_[first_group])) {
        const Span& candidate = found.span;
        const Value* const ahead =
            &ahead_[first_group + (candidate.from - span->from) / kGroupColumns];
        if (!keep_live(candidate, ahead, sweep.run(opposite(candidate)), live)) return false;
      }
      ahead_.resize(first_group);
    }
    std::reverse(live.begin(), live.end());
    return true;
  }

 private:
  struct LiveGroup {
    Position from = 0;
    Value behind = 0;
  };

  static std::size_t group_count(const Span& span) {
    return (span.width() - 1) / kGroupColumns + 1;
  }

  bool sweep_forward() {
    const std::vector<Span>& spans = pass_.region.spans;
    ahead_.reserve(pass_.region.cells() / kStripRows / kGroupColumns + spans.size());
    Sweep<Value> sweep = pass_.sweep<Value>(Direction::kForward);
    LiveSpan peak;
    for (const Span& span : spans) {
      const Span swept = shortcut_through(span, peak).value_or(span);
      const std::size_t span_start = ahead_.size();
      ahead_.resize(span_start + group_count(span));
      Value* group = &ahead_[span_start + (swept.from - span.from) / kGroupColumns];
      const std::span<const Value> maxima = sweep.run(swept);
      LiveSpan own{span};
      for (Position first = 0; first < swept.width(); first += kGroupColumns, ++group) {
        *group = greatest(maxima.subspan(first, std::min(kGroupColumns, swept.width() - first)));
        if (*group > own.ahead) own = {span, *group, swept.from + first};
      }
      if (own.ahead > safe_) return false;
      highest_ = std::max(highest_, static_cast<Value>(own.ahead));
      if (span.row == peak.span.row && own.ahead <= peak.ahead) continue;
      is_climbing_ = own.ahead - peak.ahead > pass_.weights.best_pair * kStripRows / 4;
      peak = own;
    }
    return true;
  }

  /// A path that climbs far above the cutoff keeps much of the region alive. The pass then gives up
  /// pruning and serves only to choose the next level, so it follows just that path.
  std::optional<Span> shortcut_through(const Span& span, const LiveSpan& peak) {
    const Position rows = pass_.region.spans.back().row - pass_.region.spans.front().row;
    const Int128 spare = std::max(gap_extend_ * std::max(span.width() / 2, rows / 6),
                                  pass_.weights.best_pair * 4 * kStripRows);
    if (!is_climbing_ || span.width() < 4 * kShortcutColumns ||
        peak.ahead - pass_.cutoff <= spare || peak.column < span.from || peak.column >= span.to) {
      return std::nullopt;
    }
    took_shortcut_ = true;
    const Position group = std::max<Position>((peak.column - span.from) / kGroupColumns - 1, 0);
    const Position from = span.from + group * kGroupColumns;
    return Span{span.row, from, std::min(from + kShortcutColumns, span.to)};
  }

  /// Whether the best path climbs along most of the region, and has enough to spare for a gap out
  /// to the region's side and back. A backward sweep would then prune next to nothing.
  [[nodiscard]] bool is_live_throughout() const {
    const Box box = pass_.region.bounds();
    const Position rows = box.bottom - box.top;
    const Int128 excess = highest_ - pass_.cutoff;
    return excess > gap_extend_ * (pass_.region.cells() / rows) / 2 &&
           excess > pass_.weights.best_pair * (rows + box.right - box.left) / 32;
  }

  void start_strip() {
    below_.swap(current_);
    current_.clear();
    next_below_ = 0;
    has_exit_ = false;
  }

  void add_exit(Position from, Value behind) {
    const Int128 discounted = behind - gap_extend_ * from;
    best_exit_ = has_exit_ ? std::max<Int128>(best_exit_, behind) : behind;
    best_discounted_exit_ = has_exit_ ? std::max(best_discounted_exit_, discounted) : discounted;
    has_exit_ = true;
  }

  /// From right to left, the stretches of a span from which a path may still get above the cutoff.
  /// It leaves the strip by ending, or into a live group below, and reaches either by a gap and
  /// at most a strip's worth of pairs.
  const std::vector<LiveSpan>& candidates(const Span& span, const Value* ahead) {
    candidates_.clear();
    const Int128 needed = needed_ - pass_.weights.best_pair * kStripRows;
    for (auto group = static_cast<Position>(group_count(span)) - 1; group >= 0; --group) {
      const Position from = span.from + group * kGroupColumns;
      const Position to = std::min(from + kGroupColumns, span.to);
      for (; next_below_ < below_.size() && below_[next_below_].from + kGroupColumns > from;
           ++next_below_) {
        add_exit(below_[next_below_].from, below_[next_below_].behind);
      }
      if (ahead[group] > pass_.cutoff) add_exit(from, 0);
      if (!has_exit_) continue;
      const Int128 behind =
          std::min(best_exit_, best_discounted_exit_ + gap_extend_ * (to + kStripRows));
      if (ahead[group] + behind > needed) prepend({{span.row, from, to}}, candidates_);
    }
    return candidates_;
  }

  bool keep_live(const Span& candidate, const Value* ahead, std::span<const Value> mirrored_maxima,
                 std::vector<LiveSpan>& live) {
    for (auto group = static_cast<Position>(group_count(candidate)) - 1; group >= 0; --group) {
      const Position from = candidate.from + group * kGroupColumns;
      const Position to = std::min(from + kGroupColumns, candidate.to);
      const Value behind = greatest(mirrored_maxima.subspan(candidate.to - to, to - from));
      if (behind > safe_) return false;
      if (Int128{ahead[group]} + behind <= needed_) continue;
      current_.push_back({from, behind});
      prepend({{candidate.row, from, to}, ahead[group], from}, live);
    }
    return true;
  }

  /// For spans listed from right to left.
  static void prepend(const LiveSpan& added, std::vector<LiveSpan>& spans) {
    if (spans.empty() || spans.back().span.row != added.span.row ||
        spans.back().span.from != added.span.to) {
      spans.push_back(added);
      return;
    }
    spans.back().span.from = added.span.from;
    if (added.ahead < spans.back().ahead) return;
    spans.back().ahead = added.ahead;
    spans.back().column = added.column;
  }

  const Pass& pass_;
  Int128 safe_;
  Int128
      needed_;  // Below the cutoff, since within a gap both directions have paid for its opening.
  Int128 gap_extend_;         // Small enough to multiply by a position.
  std::vector<Value> ahead_;  // The greatest forward score of each group.
  Value highest_ = 0;
  bool is_climbing_ = false;
  bool took_shortcut_ = false;
  std::vector<LiveSpan> candidates_;
  std::vector<LiveGroup> current_;
  std::vector<LiveGroup> below_;
  std::size_t next_below_ = 0;
  bool has_exit_ = false;
  Int128 best_exit_ = 0;
  Int128 best_discounted_exit_ = 0;
};

template <class Value>
bool find_live_spans(const Pass& pass, std::vector<LiveSpan>& live) {
  live.clear();
  return LiveFinder<Value>(pass).find(live);
}

}  // namespace

std::optional<Path> best_path(const LocalProblem& problem, const Region& region,
                              const ForbiddenPairs& no_pair, Ratio lambda, Wanted wanted) {
  lambda = lambda.reduced();
  const Pass pass{problem,
                  region,
                  no_pair,
                  {problem.model, lambda},
                  problem.cutoff(lambda) - (wanted == Wanted::kAtLeastLambda ? 1 : 0)};
  problem.work.dinkelbach_iterations.fetch_add(1, std::memory_order_relaxed);
  std::optional<Path> path;
  if (pass.weights.best_pair > 0 && !find_best_path<std::int32_t>(pass, path) &&
      !find_best_path<std::int64_t>(pass, path)) {
    find_best_path<Int128>(pass, path);
  }
  return path;
}

LiveParts live_parts(const LocalProblem& problem, const Region& region,
                     const ForbiddenPairs& no_pair, Ratio lambda) {
  lambda = lambda.reduced();
  const Pass pass{problem, region, no_pair, {problem.model, lambda}, problem.cutoff(lambda)};
  problem.work.dinkelbach_iterations.fetch_add(1, std::memory_order_relaxed);
  std::vector<LiveSpan> live;
  if (pass.weights.best_pair > 0 && !find_live_spans<std::int32_t>(pass, live) &&
      !find_live_spans<std::int64_t>(pass, live)) {
    find_live_spans<Int128>(pass, live);
  }
  std::vector<Span> spans(live.size());
  std::transform(live.begin(), live.end(), spans.begin(), [](const LiveSpan& l) { return l.span; });
  const auto [part_of, part_count] = number_groups(spans);
  std::vector<std::vector<LiveSpan>> groups(part_count);
  for (std::size_t index = 0; index < live.size(); ++index)
    groups[part_of[index]].push_back(live[index]);
  LiveParts parts;
  for (const std::vector<LiveSpan>& group : groups) {
    if (std::none_of(group.begin(), group.end(),
                     [&](const LiveSpan& l) { return l.ahead > pass.cutoff; }))
      continue;
    std::vector<Span>& kept = parts.regions.emplace_back(Region{region.frame, {}}).spans;
    std::vector<Peak>& peaks = parts.peaks.emplace_back();
    for (const auto& [span, ahead, column] : group) {
      if (kept.empty() || kept.back().row != span.row) peaks.push_back({0, column});
      kept.push_back(span);
      const double height = static_cast<double>(ahead) / static_cast<double>(lambda.denominator);
      if (height > peaks.back().height) peaks.back() = {height, column};
    }
  }
  return parts;
}

}  // namespace normalign::detail
