#include "local/ridge.hpp"

#include <algorithm>

#include "core/cigar.hpp"
#include "local/sweep.hpp"

namespace normalign::detail {
namespace {

using Score = std::int32_t;
constexpr std::int64_t kMatch = RoughScores::kMatch;
constexpr std::int64_t kHugePenalty = std::int64_t{1} << 24;

/// Paths from the seed start this high, out of reach of those that start at zero elsewhere.
constexpr Score kHeadStart = Score{1} << 26;
/// An arm ends here rather than overflow; later seeds take the ridge on.
constexpr Score kHighestScore = Sweep<Score>::kCeiling - 2 * kStripRows * kMatch;
/// An alignment near the threshold can drop by the bar at most. Stronger ones can drop further,
/// but then both sides have seeds of their own, and a bridge joins them.
constexpr std::int64_t kLeastDrop = 20 * kMatch;
constexpr std::int64_t kMostDrop = 100 * kMatch;
/// The drop allowed sideways while the ridge climbs steeply.
constexpr std::int64_t kSteepDrop = 16 * kMatch;
/// A ridge that scores no more than this, nor than a third of the bar, is dropped.
constexpr std::int64_t kChanceScore = 30 * kMatch;
constexpr Position kWidestReach = 400;
constexpr Position kMostDoubt = 128;

/// One direction's growth, in the sweep's own positions.
class Arm {
 public:
  Arm(const Problem& problem, const RoughScores& scores, const RidgeRules& rules,
      const Frame& frame, Direction direction)
      : scores_(scores),
        rules_(rules),
        forward_(direction == Direction::kForward),
        box_(forward_ ? frame.box : frame.box.mirrored()),
        sweep_(problem, scores.weights, {frame, direction, nullptr, true}) {}

  /// `credit` is what the ridge is known to score elsewhere; no drop may exceed its whole score.
  /// False if it is still going after `most_rows`.
  bool grow(Position row, Position column, std::int64_t credit, Position most_rows) {
    credit_ = credit;
    origin_ = {row, row, column, column};
    Span span{row, column, column + kStripRows + reach(allowed_drop() - scores_.gap_open)};
    sweep_.inject({row, column - 1, column}, kHeadStart);
    for (; span.row < box_.bottom && span.from < box_.right && best_ < kHighestScore;
         span.row += kStripRows) {
      if (span.row - row >= most_rows) return false;
      span.to = std::min(span.to, box_.right);
      if (!advance(span)) break;
    }
    return true;
  }

  [[nodiscard]] std::int64_t score() const { return best_ - kHeadStart; }
  Path trace() {
    return score() == 0 ? Path{origin_} : sweep_.trace(best_row_, best_column_, best_);
  }

 private:
  [[nodiscard]] std::int64_t allowed_drop() const {
    return std::min(std::max(credit_, score()), std::clamp(scores_.bar, kLeastDrop, kMostDrop));
  }

  /// How many columns a gap can cover for this cost.
  [[nodiscard]] Position reach(std::int64_t cost) const {
    return std::clamp<Position>(cost / std::max<std::int64_t>(scores_.gap_extend, 1), 0,
                                kWidestReach);
  }

  /// Runs the span and sets its columns for the next strip. False when the arm has ended.
  bool advance(Span& span) {
    const Score earlier_best = best_;
    const std::span<const Score> maxima = sweep_.run(span);
    if (const Score most = greatest(maxima); most > best_) {
      best_ = most;
      best_row_ = span.row;
      best_column_ = span.from + (std::find(maxima.begin(), maxima.end(), most) - maxima.begin());
    }
    const std::span<const Score> edge = sweep_.last_edge().score;
    const Score crest = greatest(edge);
    const bool is_steep = crest - earlier_best > kStripRows * kMatch / 2;
    const std::int64_t cutoff =
        best_ - (is_steep ? std::min(kSteepDrop, allowed_drop()) : allowed_drop());
    if (crest < cutoff) return false;
    const Position crest_at = std::find(edge.begin(), edge.end(), crest) - edge.begin();
    if (best_ > earlier_best &&
        (forward_ ? rules_.is_covered(span.row + kStripRows - 1, span.from + crest_at)
                  : rules_.is_covered(-span.row - kStripRows, -1 - span.from - crest_at))) {
      return false;
    }
    Position first = std::max<Position>(crest_at - kWidestReach, 0);
    Position last = std::min(crest_at + kWidestReach, span.width() - 1);
    while (edge[first] < cutoff) ++first;
    while (edge[last] < cutoff) --last;
    if (last == span.width() - 1)
      last = std::min(last + reach(edge[last] - cutoff), crest_at + kWidestReach);
    span = {span.row, span.from + first, span.from + last + 1 + kStripRows};
    return true;
  }

  const RoughScores& scores_;
  const RidgeRules& rules_;
  bool forward_;
  Box box_;
  Sweep<Score> sweep_;
  Box origin_;
  std::int64_t credit_ = 0;
  Score best_ = kHeadStart;
  Position best_row_ = 0;
  Position best_column_ = 0;
};

/// Each strip gets the diagonals that the path has in or near it, and a margin.
void lay_band(Ridge& ridge, const Box& records, std::int64_t width) {
  const Position margin = width / 2;
  const Position top = strip_of(std::max(ridge.path.box.top - margin, records.top));
  const Position bottom = std::min(ridge.path.box.bottom + margin, records.bottom);
  const Position left = std::max(ridge.path.box.left - margin, records.left);
  const Position right = std::min(ridge.path.box.right + margin, records.right);
  std::vector<Span>& band = ridge.band;
  band.reserve((bottom - top) / kStripRows + 1);
  for (Position row = top; row < bottom; row += kStripRows)
    band.push_back({row, Frame::kFar, -Frame::kFar});

  const auto add = [&](Position first_row, Position end_row, Position first_diagonal,
                       Position last_diagonal) {
    const Position end = std::min(end_row + margin, bottom);
    for (Position row = strip_of(std::max(first_row - margin, top)); row < end; row += kStripRows) {
      Span& span = band[(row - top) / kStripRows];
      span.from = std::min(span.from, row + first_diagonal - margin);
      span.to = std::max(span.to, row + kStripRows + last_diagonal + margin);
    }
  };
  Position gapless_from = ridge.path.box.top;
  for_each_run(ridge.path, [&](const CigarRun& run, Position row, Position column) {
    if (!is_gap(run.op)) return;
    const Position before = column - row;
    add(gapless_from, row, before, before);
    const Position length = run.length;
    const Position after = run.op == Op::kDeletion ? before - length : before + length;
    gapless_from = run.op == Op::kDeletion ? row + length : row;
    // The longer a gap, the less certain its place, and its order among its neighbours.
    const Position doubt = std::min(length, kMostDoubt);
    add(row - 1 - 2 * doubt, gapless_from + 2 * doubt, std::min(before, after) - doubt,
        std::max(before, after) + doubt);
  });
  const Position last_diagonal = ridge.path.box.right - ridge.path.box.bottom;
  add(gapless_from, ridge.path.box.bottom, last_diagonal, last_diagonal);
  for (Span& span : band) {
    span.from = std::clamp(span.from, left, right - 1);
    span.to = std::clamp(span.to, span.from + 1, right);
  }
  ridge.band_left = left;
  ridge.band_right = right;
}

}  // namespace

RoughScores::RoughScores(const Problem& problem) : weights(problem.model, problem.threshold) {
  const Int128 match = weights.best_pair;
  bar = static_cast<std::int64_t>(
      std::min(problem.bar(problem.threshold) * kMatch / match, Int128{1} << 50));
  weights = weights.scaled_generously(kMatch, match);
  const auto bounded = [](Int128 penalty) {
    return static_cast<std::int64_t>(std::min<Int128>(penalty, kHugePenalty));
  };
  mismatch = bounded(-weights.mismatch);
  gap_open = bounded(weights.gap_open);
  gap_extend = bounded(weights.gap_extend);
}

std::int64_t RoughScores::of(const CigarRun& run, std::int64_t surcharge) const {
  if (is_gap(run.op)) return -gap_open - (gap_extend + surcharge) * run.length;
  return ((run.op == Op::kMatch ? kMatch : -mismatch) - 2 * surcharge) * run.length;
}

bool Ridge::covers(Position row, Position column) const {
  if (row < band.front().row) return false;
  const auto strip = static_cast<std::size_t>((row - band.front().row) / kStripRows);
  return strip < band.size() && band[strip].from <= column && column < band[strip].to;
}

std::optional<Ridge> grow_ridge(const Problem& problem, const RoughScores& scores,
                                const RidgeRules& rules, const Seed& seed, Position most_rows) {
  const Frame frame = *problem.frame_at(seed.row, seed.column);
  const std::int64_t seed_score = std::int64_t{seed.score} * kMatch / FlankTest::kMatch;
  Arm forward(problem, scores, rules, frame, Direction::kForward);
  if (!forward.grow(seed.row, seed.column, seed_score, most_rows)) return std::nullopt;
  Arm backward(problem, scores, rules, frame, Direction::kBackward);
  if (!backward.grow(-seed.row, -seed.column, std::max(seed_score, forward.score()), most_rows))
    return std::nullopt;

  Ridge ridge;
  Path& path = ridge.path;
  path.score = backward.score() + forward.score();
  if (path.score <= std::min(scores.bar / 3, kChanceScore)) return ridge;
  const Path ahead = forward.trace();
  const Path behind = backward.trace();
  path.box = {-behind.box.bottom, ahead.box.bottom, -behind.box.right, ahead.box.right};
  path.cigar.reserve(behind.cigar.size() + ahead.cigar.size());
  path.cigar.assign(behind.cigar.rbegin(), behind.cigar.rend());
  for (const CigarRun& run : ahead.cigar) append(path.cigar, run.op, run.length);
  lay_band(ridge, frame.box, rules.band_width);
  return ridge;
}

}  // namespace normalign::detail
