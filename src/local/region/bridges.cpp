#include "local/region/bridges.hpp"

#include <algorithm>
#include <cstdlib>

#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// Whether some run of the path's columns, from one end, scores more than `cost`.
template <class Runs>
bool repays(Runs first, Runs last, const RoughScores& scores, std::int64_t surcharge,
            std::int64_t cost) {
  std::int64_t score = 0;
  for (; first != last && score <= cost; ++first) score += scores.of(*first, surcharge);
  return score > cost;
}

}  // namespace

Position bridge_reach(const LocalProblem& problem) {
  return std::min(problem.length_offset, tuning::kLongestBridge);
}

std::optional<Box> bridge(const LocalProblem& problem, const RoughScores& scores,
                          const Extension& earlier, const Extension& later) {
  const Box& a = earlier.box;
  const Box& b = later.box;
  if (b.top <= a.top || b.left <= a.left || b.bottom <= a.bottom || b.right <= a.right)
    return std::nullopt;
  // Where the extensions overlap on one axis, a path must leave early or join late.
  const Position overlap = std::max({Position{0}, a.bottom - b.top, a.right - b.left});
  const Position rows = b.top - a.bottom + overlap;
  const Position columns = b.left - a.right + overlap;
  const Position length = rows + columns;
  if (length >= bridge_reach(problem) || overlap >= bridge_reach(problem)) return std::nullopt;

  // An optimistic cost: one gap, and unrelated sequence at half the price of avoiding it.
  const std::int64_t gap =
      rows == columns ? 0 : scores.gap_open + scores.gap_extend * std::abs(rows - columns);
  const std::int64_t drop =
      gap + std::min(rows, columns) * std::min(scores.mismatch, 2 * scores.gap_extend) / 2;
  // A best alignment with normalized score lambda never drops by more than lambda * L, so a deep
  // drop needs a lambda this far above the threshold, and both sides must repay it even then.
  const std::int64_t surcharge =
      std::max<std::int64_t>(drop - scores.cutoff, 0) / (problem.length_offset - length);
  if (2 * surcharge >= RoughScores::kMatch) return std::nullopt;
  const std::int64_t cost =
      drop + surcharge * length + overlap * (RoughScores::kMatch - 2 * surcharge) / 4;
  if (!repays(earlier.runs.rbegin(), earlier.runs.rend(), scores, surcharge, cost) ||
      !repays(later.runs.begin(), later.runs.end(), scores, surcharge, cost)) {
    return std::nullopt;
  }
  return Box{a.bottom - overlap, b.top + overlap, a.right - overlap, b.left + overlap};
}

}  // namespace normalign::detail
