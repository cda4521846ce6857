#pragma once

#include <algorithm>
#include <functional>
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

/// What a growth's paths start with, and the most that they keep.
template <class Score>
struct Credits {
  Score injected = 0;
  Score cap = 0;
};

/// H(threshold), rounded in the alignment's favour to fit the lanes.
template <class Score>
class GrowthScores {
 public:
  /// A credit may be a strip's worth of gap above the deepest drop, or above `extra` and two gap
  /// openings.
  GrowthScores(const LocalProblem& problem, Int128 extra)
      : exact(problem.model, problem.threshold), rounded(exact) {
    // No stretch of an entry with normalized score lambda costs more than lambda * L under
    // H(lambda), nor more than the gaps that could replace it. Lambda is at most half the best
    // pair.
    const Int128 cutoff = problem.cutoff(problem.threshold);
    const Int128 surcharge = divide_up(exact.best_pair, 2);
    const Int128 highest_cutoff = cutoff + surcharge * problem.length_offset;
    const Int128 crossover = highest_cutoff / (surcharge + exact.gap_extend) + 1;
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

/// Appends the stretches of a span's columns whose scores are alive.
template <class Score>
void append_living(Position row, Position first_column, std::span<const Score> scores,
                   std::vector<Span>& spans) {
  const auto is_alive = [](Score score) { return score > kAlive<Score>; };
  for (auto next = std::find_if(scores.begin(), scores.end(), is_alive); next != scores.end();) {
    const auto dead = std::find_if_not(next, scores.end(), is_alive);
    const Span living{row, first_column + (next - scores.begin()),
                      first_column + (dead - scores.begin())};
    if (!spans.empty() && spans.back().row == row &&
        spans.back().to + kJoinedColumns >= living.from) {
      spans.back().to = living.to;
    } else {
      spans.push_back(living);
    }
    next = std::find_if(dead, scores.end(), is_alive);
  }
}

/// Follows every path from some spans, one way, for as long as it lives.
template <class Score>
class Growth {
 public:
  /// Going backward, a path that meets the main diagonal of one of the `corridors` is dropped.
  Growth(const LocalProblem& problem, const Weights& weights, Credits<Score> credits,
         const Frame& frame, Direction direction, const BoxIndex* corridors = nullptr)
      : weights_(weights),
        corridors_(corridors),
        forward_(direction == Direction::kForward),
        credits_(credits),
        limits_{strip_of((forward_ ? frame.box.bottom - 1 : frame.box.top)), frame.box.left,
                frame.box.right},
        sweep_(problem, weights, {frame, direction}) {
    if (!forward_) limits_ = opposite(limits_);
  }

  std::vector<Span> grow(std::vector<Span> sources) {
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
    if (!forward_) flip(living_);
    return std::move(living_);
  }

  /// The highest score of any path so far. One that met a corridor counts as the cap.
  [[nodiscard]] Score highest() const { return highest_; }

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
          highest_ = std::max(highest_, credits_.cap);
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
      append_living(span.row, span.from, maxima, living_);
      highest_ = std::max(highest_, greatest(maxima));
      const typename Sweep<Score>::Edge edge = sweep_.last_edge();
      if (corridors_ != nullptr) close_corridors(span, edge.score, gap_places);
      for (const std::span<Score> side : {edge.score, edge.gap}) {
        for (Score& score : side)
          score = score > kAlive<Score> ? std::min(score, credits_.cap) : Score{0};
      }
      append_living(span.row + kStripRows, span.from, std::span<const Score>(edge.score), wanted_);
    }
    wanted_.insert(wanted_.end(), gap_places.begin(), gap_places.end());
  }

  const Weights& weights_;
  const BoxIndex* corridors_;
  bool forward_;
  Credits<Score> credits_;
  Score highest_ = 0;
  Span limits_;  // The frame's last strip.
  Sweep<Score> sweep_;
  std::vector<Span> wanted_;
  std::vector<Span> living_;
};

/// Merged spans that cover the boxes, in groups that each lie in one neighbourhood of one pair of
/// records, largest first. Growing a group at once spares most cells from being grown twice.
std::vector<std::vector<Span>> neighbourhoods(const LocalProblem& problem,
                                              const std::vector<Box>& boxes);

/// Pools what `grow` makes of each group, as one stage of progress.
std::vector<Span> grow_each(
    const LocalProblem& problem, std::string_view stage,
    const std::vector<std::vector<Span>>& groups,
    const std::function<std::vector<Span>(const Frame&, const std::vector<Span>&)>& grow);

}  // namespace normalign::detail
