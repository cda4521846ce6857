#include "local/exact/hit_growth.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>

#include "local/dp/sweep.hpp"

namespace normalign::detail {
namespace {

/// Paths from a hit are held this far above those that start elsewhere, and die on falling to it.
template <class Score>
constexpr Score kAlive = Sweep<Score>::kCeiling / 8;
/// Sixteen bits serve if rounding leaves the gap extension this many steps.
constexpr int kFinelyRounded = 8;
/// Living columns nearer than this share a span.
constexpr Position kJoinedColumns = 32;
constexpr Position kSpareColumns = 64;
/// Hits in touching squares of this size are grown together, so that few cells are grown twice.
constexpr Position kNeighbourhood = 2048;

/// H(threshold), rounded in the alignment's favour, with the credits that keep an entry alive.
template <class Score>
struct GrowthScores {
  GrowthScores(const LocalProblem& problem, std::int64_t prefix_pairs)
      : weights(problem.model, problem.threshold) {
    // No stretch of an entry with normalized score lambda costs more than lambda * L under
    // H(lambda), nor more than the gaps that could replace it. Lambda is at most half the best
    // pair.
    const Int128 cutoff = problem.cutoff(problem.threshold);
    const Int128 surcharge = divide_up(weights.best_pair, 2);
    const Int128 highest_cutoff = cutoff + surcharge * problem.length_offset;
    const Int128 crossover = highest_cutoff / (surcharge + weights.gap_extend) + 1;
    const Int128 deepest_drop = std::max(
        cutoff, std::min(highest_cutoff, 3 * weights.gap_open + weights.gap_extend * crossover));

    const Int128 prefix = weights.best_pair * prefix_pairs;
    weights.gap_open = std::min(weights.gap_open, deepest_drop + prefix);
    weights.gap_extend = std::min(weights.gap_extend, deepest_drop + prefix);
    // A hit cell may lie within a gap, and is reached by another from the top of its strip.
    const Int128 at_hit = prefix + 2 * weights.gap_open;
    const Int128 at_top = at_hit + kStripRows * weights.gap_extend;
    const Int128 highest = std::max(deepest_drop, at_top) + kStripRows * weights.best_pair;
    constexpr Int128 kRange = Sweep<Score>::kCeiling - kAlive<Score> - 2 * kStripRows;
    const auto credit = [highest](Int128 score) {
      return static_cast<Score>(kAlive<Score> + 1 + divide_up(score * kRange, highest));
    };
    backward = {credit(at_top), credit(at_hit)};
    forward = {credit(weights.best_pair + kStripRows * weights.gap_extend),
               credit(std::max(deepest_drop, at_hit))};
    weights = weights.scaled_generously(kRange, highest);
  }

  struct Credits {
    Score injected = 0;
    Score cap = 0;
  };
  Weights weights;
  Credits backward;  // From the hits to every place where an entry can start.
  Credits forward;   // From those places.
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
  Growth(const LocalProblem& problem, const GrowthScores<Score>& scores, const Frame& frame,
         Direction direction)
      : scores_(scores),
        forward_(direction == Direction::kForward),
        credits_(forward_ ? scores.forward : scores.backward),
        limits_{strip_of((forward_ ? frame.box.bottom - 1 : frame.box.top)), frame.box.left,
                frame.box.right},
        sweep_(problem, scores.weights, {frame, direction}) {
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

 private:
  static void flip(std::vector<Span>& spans) {
    std::reverse(spans.begin(), spans.end());
    for (Span& span : spans) span = opposite(span);
  }

  /// How far a gap can take a living score.
  [[nodiscard]] Position reach(Score score) const {
    return static_cast<Position>((score - kAlive<Score>) /
                                 std::max<Int128>(scores_.weights.gap_extend, 1));
  }

  void run_strip() {
    std::vector<Span> spans;
    spans.swap(wanted_);
    for (Span& span : spans) span.to = std::min(span.to + kStripRows + kSpareColumns, limits_.to);
    merge_spans(spans);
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
      const typename Sweep<Score>::Edge edge = sweep_.last_edge();
      for (const std::span<Score> side : {edge.score, edge.gap}) {
        for (Score& score : side)
          score = score > kAlive<Score> ? std::min(score, credits_.cap) : Score{0};
      }
      append_living(span.row + kStripRows, span.from, std::span<const Score>(edge.score), wanted_);
    }
  }

  const GrowthScores<Score>& scores_;
  bool forward_;
  typename GrowthScores<Score>::Credits credits_;
  Span limits_;  // The frame's last strip.
  Sweep<Score> sweep_;
  std::vector<Span> wanted_;
  std::vector<Span> living_;
};

/// Merged spans, in groups that each lie in one neighbourhood of one pair of records.
std::vector<std::vector<Span>> neighbourhoods(const LocalProblem& problem,
                                              const std::vector<Box>& boxes) {
  std::vector<Span> spans;
  for (const Box& box : boxes) cover(box, spans);
  merge_spans(spans);
  const auto coarse = [](const Span& span) {
    return Span{span.row / kNeighbourhood * kStripRows, span.from / kNeighbourhood,
                span.to / kNeighbourhood + 1};
  };
  std::vector<Span> squares(spans.size());
  std::transform(spans.begin(), spans.end(), squares.begin(), coarse);
  merge_spans(squares);
  std::map<Span, std::size_t> group_of_square;
  const std::vector<std::vector<Span>> square_groups = connected_groups(std::move(squares));
  for (std::size_t group = 0; group < square_groups.size(); ++group) {
    for (const Span& square : square_groups[group]) group_of_square.emplace(square, group);
  }
  std::map<std::tuple<std::size_t, Position, Position>, std::size_t> numbers;
  std::vector<std::vector<Span>> groups;
  for (const Span& span : spans) {
    const Span square = coarse(span);
    const std::size_t group =
        std::prev(group_of_square.upper_bound({square.row, square.from, Frame::kFar}))->second;
    const auto [number, is_new] =
        numbers.try_emplace({group, problem.target.segment_at(span.row).start,
                             problem.query.segment_at(span.from).start},
                            groups.size());
    if (is_new) groups.emplace_back();
    groups[number->second].push_back(span);
  }
  return groups;
}

template <class Score>
std::vector<Span> grow_groups(const LocalProblem& problem, const GrowthScores<Score>& scores,
                              const std::vector<std::vector<Span>>& groups) {
  problem.monitor.begin_stage("growing flags", std::ssize(groups));
  std::vector<Span> spans;
  std::mutex spans_mutex;
  std::atomic<std::size_t> next = 0;
  tbb::parallel_for(std::size_t{0}, groups.size(), [&](std::size_t /*turn*/) {
    const std::vector<Span>& hits = groups[next++];
    const auto frame = problem.frame_of(problem.target.segment_at(hits.front().row),
                                        problem.query.segment_at(hits.front().from));
    if (frame) {
      std::vector<Span> starts = Growth(problem, scores, *frame, Direction::kBackward).grow(hits);
      const std::vector<Span> living =
          Growth(problem, scores, *frame, Direction::kForward).grow(std::move(starts));
      const std::lock_guard lock(spans_mutex);
      spans.insert(spans.end(), living.begin(), living.end());
    }
    problem.monitor.advance(1);
  });
  return spans;
}

}  // namespace

std::vector<Span> grow_hits(const LocalProblem& problem, const Hits& hits) {
  std::vector<std::vector<Span>> groups = neighbourhoods(problem, hits.boxes);
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  const GrowthScores<std::int16_t> narrow(problem, hits.prefix_pairs);
  if (std::min(narrow.weights.gap_extend, narrow.weights.best_pair) >= kFinelyRounded)
    return grow_groups(problem, narrow, groups);
  return grow_groups(problem, GrowthScores<std::int32_t>(problem, hits.prefix_pairs), groups);
}

}  // namespace normalign::detail
