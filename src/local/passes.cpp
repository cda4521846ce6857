#include "local/passes.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "local/sweep.hpp"

namespace normalign::detail {
namespace {

/// Columns are judged live in groups of this many, to keep the record of a pass small.
constexpr Position kGroupColumns = 16;
constexpr std::int64_t kCellsWorthTwoTasks = std::int64_t{1} << 20;

struct Pass {
  const Problem& problem;
  const Region& region;
  const BoxIndex& no_pair;
  Weights weights;
  Int128 bar = 0;

  /// A score up to this cannot overflow within the next strip; negative if none is safe.
  template <class Value>
  [[nodiscard]] Int128 safe_score() const {
    return Sweep<Value>::kCeiling - 1 - weights.best_pair * kStripRows;
  }
};

// Each function below returns false if its lanes prove too narrow.

template <class Value>
bool find_best_path(const Pass& pass, std::optional<Path>& path) {
  const Int128 safe = pass.safe_score<Value>();
  if (safe < 0) return false;
  Sweep<Value> sweep(pass.problem, pass.weights,
                     {pass.region.frame, Direction::kForward, &pass.no_pair, true});
  Value best = 0;
  Position best_row = 0;
  Position best_column = 0;
  for (const Span& span : pass.region.spans) {
    const std::span<const Value> maxima = sweep.run(span);
    const Value most = greatest(maxima);
    if (most > safe) return false;
    if (most < best || most <= pass.bar) continue;
    const Position column =
        span.from + (std::find(maxima.begin(), maxima.end(), most) - maxima.begin());
    if (most == best && column >= best_column) continue;
    best = most;
    best_row = span.row;
    best_column = column;
  }
  if (best > 0) {
    path = sweep.trace(best_row, best_column, best);
    path->score = pass.problem.score_of(*path);
  }
  return true;
}

/// The greatest score in each group of columns, in the region's order for either direction.
template <class Value>
bool find_group_maxima(const Pass& pass, Direction direction, std::vector<Value>& groups) {
  const Int128 safe = pass.safe_score<Value>();
  if (safe < 0) return false;
  const bool forward = direction == Direction::kForward;
  const std::vector<Span>& spans = pass.region.spans;
  groups.reserve(pass.region.cells() / kStripRows / kGroupColumns + spans.size());
  Sweep<Value> sweep(pass.problem, pass.weights, {pass.region.frame, direction, &pass.no_pair});
  for (std::size_t index = 0; index < spans.size(); ++index) {
    const Span span = forward ? spans[index] : opposite(spans[spans.size() - 1 - index]);
    const std::span<const Value> maxima = sweep.run(span);
    Position count = forward ? kGroupColumns : (span.width() - 1) % kGroupColumns + 1;
    for (Position first = 0; first < span.width(); first += count, count = kGroupColumns) {
      groups.push_back(greatest(maxima.subspan(first, std::min(count, span.width() - first))));
      if (groups.back() > safe) return false;
    }
  }
  if (!forward) std::reverse(groups.begin(), groups.end());
  return true;
}

template <class Value>
bool find_live_spans(const Pass& pass, std::vector<Span>& live) {
  std::vector<Value> ahead;
  std::vector<Value> behind;
  bool ahead_fits = false;
  bool behind_fits = false;
  const auto forward = [&] { ahead_fits = find_group_maxima(pass, Direction::kForward, ahead); };
  const auto backward = [&] {
    behind_fits = find_group_maxima(pass, Direction::kBackward, behind);
  };
  if (pass.region.cells() >= kCellsWorthTwoTasks) {
    tbb::parallel_invoke(forward, backward);
  } else {
    forward();
    backward();
  }
  if (!ahead_fits || !behind_fits) return false;

  // Within a gap, both directions have paid for its opening.
  const Int128 needed = pass.bar - pass.weights.gap_open;
  std::size_t group = 0;
  for (const Span& span : pass.region.spans) {
    for (Position from = span.from; from < span.to; from += kGroupColumns, ++group) {
      if (Int128{ahead[group]} + behind[group] <= needed) continue;
      const Position to = std::min(from + kGroupColumns, span.to);
      if (!live.empty() && live.back().row == span.row && live.back().to == from) {
        live.back().to = to;
      } else {
        live.push_back({span.row, from, to});
      }
    }
  }
  return true;
}

}  // namespace

std::optional<Path> best_path(const Problem& problem, const Region& region, const BoxIndex& no_pair,
                              Ratio lambda) {
  lambda = lambda.reduced();
  const Pass pass{problem, region, no_pair, {problem.model, lambda}, problem.bar(lambda)};
  problem.work.dinkelbach_iterations.fetch_add(1, std::memory_order_relaxed);
  std::optional<Path> path;
  if (pass.weights.best_pair > 0 && !find_best_path<std::int32_t>(pass, path) &&
      !find_best_path<std::int64_t>(pass, path)) {
    find_best_path<Int128>(pass, path);
  }
  return path;
}

std::vector<Region> live_parts(const Problem& problem, const Region& region,
                               const BoxIndex& no_pair, Ratio lambda) {
  lambda = lambda.reduced();
  const Pass pass{problem, region, no_pair, {problem.model, lambda}, problem.bar(lambda)};
  std::vector<Span> live;
  if (pass.weights.best_pair > 0 && !find_live_spans<std::int32_t>(pass, live) &&
      !find_live_spans<std::int64_t>(pass, live)) {
    find_live_spans<Int128>(pass, live);
  }
  std::vector<Region> parts;
  for (std::vector<Span>& spans : connected_groups(std::move(live)))
    parts.push_back({region.frame, std::move(spans)});
  return parts;
}

}  // namespace normalign::detail
