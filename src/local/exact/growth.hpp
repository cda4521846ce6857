#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "local/dp/sweep.hpp"

// Following every path that could be an entry of the greedy list. docs/exact.md has the argument.
namespace normalign::detail {

/// Paths from a source are held this far above those that start elsewhere, and die on falling to
/// it.
template <class Score>
constexpr Score kAlive = Sweep<Score>::kCeiling / 8;
/// Sixteen bits serve if rounding leaves the gap extension this many steps.
constexpr int kFinelyRounded = 8;
/// Living columns nearer than this share a span.
constexpr Position kJoinedColumns = 32;
constexpr Position kSpareColumns = 64;

/// What a growth's paths start with, the most that they keep, and what is worth noting.
template <class Score>
struct Credits {
  Score injected = 0;
  Score cap = 0;
  Score high = 0;
};

/// H(threshold), rounded in the alignment's favour to fit the lanes.
template <class Score>
class GrowthScores {
 public:
  /// A credit may be a strip's worth of gap above the deepest drop, or above `extra` and two gap
  /// openings. No entry is above `ceiling`, if there is one.
  GrowthScores(const LocalProblem& problem, Int128 extra, std::optional<Ratio> ceiling = {})
      : exact(problem.model, problem.threshold), rounded(exact) {
    // No stretch of an entry with normalized score lambda costs more than lambda * L under
    // H(lambda), nor more than the gaps that could replace it. Lambda is at most half the best
    // pair.
    const Int128 cutoff = problem.cutoff(problem.threshold);
    const Int128 surcharge =
        ceiling ? divide_up(Int128{ceiling->numerator} * problem.threshold.denominator,
                            ceiling->denominator) -
                      problem.threshold.numerator
                : divide_up(exact.best_pair, 2);
    const Int128 highest_cutoff = cutoff + surcharge * problem.length_offset;
    const Int128 crossover = highest_cutoff / std::max<Int128>(surcharge + exact.gap_extend, 1) + 1;
    deepest_drop = std::max(
        cutoff, std::min(highest_cutoff, 3 * exact.gap_open + exact.gap_extend * crossover));
    exact.gap_open = std::min(exact.gap_open, deepest_drop + extra);
    exact.gap_extend = std::min(exact.gap_extend, deepest_drop + extra);
    highest_ = std::max(deepest_drop, extra + 2 * exact.gap_open) +
               kStripRows * (exact.gap_extend + exact.best_pair);
    rounded = exact.scaled_generously(kRange, highest_);
  }

  /// For a score under the exact weights.
  [[nodiscard]] Score credit(Int128 score) const {
    return static_cast<Score>(kAlive<Score> + 1 + divide_up(score * kRange, highest_));
  }
  /// The least that a path which scores this much has in the lanes.
  [[nodiscard]] Score least_for(Int128 score) const {
    return static_cast<Score>(kAlive<Score> + score * kRange / highest_);
  }
  [[nodiscard]] bool is_finely_rounded() const {
    return std::min(rounded.gap_extend, rounded.best_pair) >= kFinelyRounded;
  }

  Weights exact;  ///< But no penalty is greater than any path can pay.
  Weights rounded;
  Int128 deepest_drop = 0;

 private:
  static constexpr Int128 kRange = Sweep<Score>::kCeiling - kAlive<Score> - 2 * kStripRows;
  Int128 highest_ = 0;
};

/// Calls grow(scores) with GrowthScores in the narrowest lanes that serve.
template <class Grow>
auto with_growth_scores(const LocalProblem& problem, Int128 extra, std::optional<Ratio> ceiling,
                        const Grow& grow) {
  const GrowthScores<std::int16_t> narrow(problem, extra, ceiling);
  if (narrow.is_finely_rounded()) return grow(narrow);
  return grow(GrowthScores<std::int32_t>(problem, extra, ceiling));
}

/// Appends the stretches of a span's columns whose scores are above `least`.
template <class Score>
void append_above(Score least, Position row, Position first_column, std::span<const Score> scores,
                  std::vector<Span>& spans) {
  const std::size_t first_own = spans.size();
  Position last_block = 0;
  const auto trim_end = [&] {
    if (spans.size() == first_own) return;
    Position end = std::min(last_block + kJoinedColumns, std::ssize(scores));
    while (scores[end - 1] <= least) --end;
    spans.back().to = first_column + end;
  };
  for (Position block = 0; block < std::ssize(scores); block += kJoinedColumns) {
    const Score most = block + kJoinedColumns <= std::ssize(scores)
                           ? greatest(scores.subspan(block, kJoinedColumns))
                           : greatest(scores.subspan(block));
    if (most <= least) continue;
    if (spans.size() == first_own || block > last_block + kJoinedColumns) {
      trim_end();
      Position start = block;
      while (scores[start] <= least) ++start;
      spans.push_back({row, first_column + start, 0});
    }
    last_block = block;
  }
  trim_end();
}

/// What stops a growth's paths, beside their scores.
struct Obstacles {
  const ForbiddenPairs* no_pair = nullptr;
  /// Going backward, a path that meets the main diagonal of one of these is dropped.
  const BoxIndex* corridors = nullptr;
};

struct Grown {
  std::vector<Span> living;  ///< Sorted, like the next.
  std::vector<Span> high;    ///< Where a path has at least Credits::high.
  bool met_corridor = false;
};

/// Follows every path from some spans, one way, for as long as it lives.
template <class Score>
class Growth {
 public:
  Growth(const LocalProblem& problem, const Weights& weights, Credits<Score> credits,
         const Frame& frame, Direction direction, Obstacles obstacles = {})
      : weights_(weights),
        corridors_(obstacles.corridors),
        forward_(direction == Direction::kForward),
        credits_(credits),
        limits_{strip_of((forward_ ? frame.box.bottom - 1 : frame.box.top)), frame.box.left,
                frame.box.right},
        sweep_(problem, weights, {frame, direction, obstacles.no_pair}) {
    if (!forward_) limits_ = opposite(limits_);
  }

  Grown grow(std::vector<Span> sources) {
    if (!forward_) flip(sources);
    auto source = sources.begin();
    for (Position row = 0; !wanted_.empty() || source != sources.end(); row += kStripRows) {
      if (wanted_.empty()) row = source->row;
      if (row > limits_.row) break;
      for (; source != sources.end() && source->row == row; ++source) {
        sweep_.inject(*source, credits_.injected);
        wanted_.push_back({row, source->from, source->to + reach(credits_.injected)});
      }
      run_strip();
    }
    if (!forward_) {
      flip(grown_.living);
      flip(grown_.high);
    }
    return std::move(grown_);
  }

 private:
  /// A gap may still pass through a closed cell, so its place is noted.
  void close_corridors(const Span& span, std::span<Score> edge, std::vector<Span>& gap_places) {
    const Position row = -span.row - kStripRows;  // Of the corners on the edge.
    corridors_->for_each_overlap(
        {row - 1, row, -span.to - 1, -span.from - 1}, [&](std::size_t /*id*/, const Box& corridor) {
          const Position at = -1 - (row + corridor.left - corridor.top) - span.from;
          if (at < 0 || at >= span.width() || edge[at] <= kAlive<Score>) return;
          edge[at] = 0;
          gap_places.push_back({span.row + kStripRows, span.from + at, span.from + at + 1});
          grown_.met_corridor = true;
        });
  }

  static void flip(std::vector<Span>& spans) {
    std::reverse(spans.begin(), spans.end());
    for (Span& span : spans) span = opposite(span);
  }

  /// How far a gap can take a living score.
  [[nodiscard]] Position reach(Score score) const {
    return static_cast<Position>((score - kAlive<Score>) /
                                 std::max<Int128>(weights_.gap_extend, 1));
  }

  void run_strip() {
    std::vector<Span> spans;
    spans.swap(wanted_);
    for (Span& span : spans) span.to = std::min(span.to + kStripRows + kSpareColumns, limits_.to);
    merge_spans(spans);
    std::vector<Span> gap_places;
    for (auto next = spans.begin(); next != spans.end();) {
      Span span = *next++;
      std::span<const Score> maxima = sweep_.run(span);
      while (maxima.back() > kAlive<Score> && span.to < limits_.to) {
        span.to = std::min(span.to + reach(maxima.back()) + kSpareColumns, limits_.to);
        for (; next != spans.end() && next->from <= span.to; ++next)
          span.to = std::max(span.to, next->to);
        sweep_.undo();
        maxima = sweep_.run(span);
      }
      append_above(kAlive<Score>, span.row, span.from, maxima, grown_.living);
      append_above<Score>(credits_.high - 1, span.row, span.from, maxima, grown_.high);
      const typename Sweep<Score>::Edge edge = sweep_.last_edge();
      if (corridors_ != nullptr) close_corridors(span, edge.score, gap_places);
      const Score cap = credits_.cap;  // A copy cannot alias the edge, which allows vectors.
      for (const std::span<Score> side : {edge.score, edge.gap}) {
        for (Score& score : side) score = score > kAlive<Score> ? std::min(score, cap) : Score{0};
      }
      append_above<Score>(kAlive<Score>, span.row + kStripRows, span.from, edge.score, wanted_);
    }
    wanted_.insert(wanted_.end(), gap_places.begin(), gap_places.end());
  }

  const Weights& weights_;
  const BoxIndex* corridors_;
  bool forward_;
  Credits<Score> credits_;
  Span limits_;  // The frame's last strip.
  Sweep<Score> sweep_;
  std::vector<Span> wanted_;
  Grown grown_;
};

/// The spans, merged, in groups that each lie in one neighbourhood of one pair of
/// records, largest first. Growing a group at once spares most cells from being grown twice.
std::vector<std::vector<Span>> neighbourhoods(const LocalProblem& problem, std::vector<Span> spans);

/// Pools what `grow` makes of each group, as one stage of progress.
std::vector<Span> grow_each(
    const LocalProblem& problem, std::string_view stage,
    const std::vector<std::vector<Span>>& groups,
    const std::function<std::vector<Span>(const Frame&, const std::vector<Span>&)>& grow);

}  // namespace normalign::detail
