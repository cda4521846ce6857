#include "local/region/xdrop.hpp"

#include <algorithm>

#include "core/cigar.hpp"
#include "local/problem/base_words.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kXdropMatch = XdropScores::kMatch;
/// A leg starts this high, above the paths that start at zero elsewhere.
constexpr std::int16_t kHeadStart = 256 * kXdropMatch;
constexpr std::int16_t kEndOfLeg = Sweep<std::int16_t>::kCeiling - kXdropMatch * 2 * kStripRows;

constexpr int kClimbsBetweenChecks = 3;
/// A straight strip costs so much less than another, and than the check.
constexpr int kStraightClimbsInOne = 4;

/// Tests whole blocks first, which the compiler does in vectors.
Position first_with(std::span<const std::int16_t> scores, std::int16_t score) {
  constexpr std::size_t kBlock = 32;
  std::size_t at = 0;
  while (at + kBlock < scores.size() && greatest<std::int16_t>(scores.subspan(at, kBlock)) < score)
    at += kBlock;
  while (scores[at] != score) ++at;
  return static_cast<Position>(at);
}

}  // namespace

XdropScores::XdropScores(const LocalProblem& problem) : weights(problem.model, problem.threshold) {
  const Int128 cutoff = problem.cutoff(problem.threshold) * kMatch / weights.best_pair;
  deepest_drop = static_cast<std::int64_t>(
      std::clamp<Int128>(cutoff, tuning::kLeastDrop * kXdropMatch,
                         tuning::effort_for(problem).most_drop * kXdropMatch));
  straight_mismatches =
      std::min(problem.mismatches_within_two_gaps(), tuning::kMostStraightMismatches);
  weights = weights.scaled_generously(kMatch, weights.best_pair);
  weights.gap_open = std::min<Int128>(weights.gap_open, kEndOfLeg);
  // A free gap would never drop.
  weights.gap_extend = std::clamp<Int128>(weights.gap_extend, 1, kEndOfLeg);
}

Xdrop::Xdrop(const LocalProblem& problem, const XdropScores& scores, const IsCovered& is_covered,
             const Frame& frame, Direction direction)
    : problem_(problem),
      scores_(scores),
      is_covered_(is_covered),
      setup_{frame, direction, nullptr, true} {}

bool Xdrop::grow(Position row, Position column, std::int64_t credit, Position most_rows) {
  const Box limits =
      setup_.direction == Direction::kForward ? setup_.frame.box : setup_.frame.box.mirrored();
  credit_ = credit;
  finished_.box = {row, row, column, column};
  for (Span span = start_leg(); span.row < limits.bottom && span.from < limits.right;) {
    if (span.row - row >= most_rows) return false;
    span.to = std::min(span.to, limits.right);
    if (!advance(span)) break;
    if (best_ < kEndOfLeg) continue;
    finish_leg();
    problem_.monitor.poll();
    span = start_leg();
  }
  return true;
}

std::int64_t Xdrop::score() const { return finished_.score + (best_ - kHeadStart); }

Path Xdrop::trace() {
  finish_leg();
  return std::move(finished_);
}

Span Xdrop::start_leg() {
  const Position row = finished_.box.bottom;
  const Position column = finished_.box.right;
  best_ = kHeadStart;
  sweep_.emplace(problem_, scores_.weights, setup_);
  sweep_->inject({row, column - 1, column}, kHeadStart);
  if (is_straight_from(row, column)) return {row, column, column + kStripRows, true};
  const auto open = static_cast<std::int64_t>(scores_.weights.gap_open);
  return {row, column, column + kStripRows + reach(allowed_drop() - open)};
}

void Xdrop::finish_leg() {
  if (best_ == kHeadStart) return;
  const Path leg = sweep_->trace(best_span_, best_);
  // Where gaps are dear, a path from elsewhere can overtake even the head start.
  const auto join = [this](Op op, Position length) {
    if (length > 0) append(finished_.cigar, op, static_cast<std::uint32_t>(length));
  };
  join(Op::kDeletion, leg.box.top - finished_.box.bottom);
  join(Op::kInsertion, leg.box.left - finished_.box.right);
  append(finished_.cigar, leg.cigar);
  finished_.score = score();
  finished_.box.bottom = leg.box.bottom;
  finished_.box.right = leg.box.right;
  best_ = kHeadStart;
}

bool Xdrop::advance(Span& span) {
  const Score earlier_best = best_;
  if (const Score most = sweep_->run_for_best(span); most > best_) {
    best_ = most;
    best_span_ = span;
  }
  const std::span<const Score> edge = sweep_->last_edge().score;
  const Score peak = greatest(edge);
  gain_ = peak - earlier_best;
  const std::int64_t lowest_kept = best_ - allowed_drop();
  if (peak < lowest_kept) return false;
  climbs_ += best_ <= earlier_best ? 0 : span.is_straight ? 1 : kStraightClimbsInOne;
  const bool checks_cover = climbs_ >= kClimbsBetweenChecks * kStraightClimbsInOne;
  if (checks_cover) climbs_ = 0;
  const bool may_go_straight = gain_ > tuning::kStraightGain * kXdropMatch;
  Position peak_at = span.width() / 2;  // Finding it is slow, and is done only where needed.
  if (span.is_straight && edge.back() == peak) {
    peak_at = kStripRows - 1;
  } else if (checks_cover || may_go_straight || span.width() > tuning::kWidestReach) {
    peak_at = first_with(edge, peak);
  }
  if (checks_cover && (setup_.direction == Direction::kForward
                           ? is_covered_(span.row + kStripRows - 1, span.from + peak_at)
                           : is_covered_(-span.row - kStripRows, -1 - span.from - peak_at))) {
    return false;
  }
  if (const Position next = span.from + peak_at + 1;
      may_go_straight && is_straight_from(span.row + kStripRows, next)) {
    span = {span.row + kStripRows, next, next + kStripRows, true};
    return true;
  }
  Position first = std::max<Position>(peak_at - tuning::kWidestReach, 0);
  Position last = std::min(peak_at + tuning::kWidestReach, span.width() - 1);
  while (edge[first] < lowest_kept) ++first;
  while (edge[last] < lowest_kept) --last;
  if (last == span.width() - 1)
    last = std::min(last + reach(edge[last] - lowest_kept), peak_at + tuning::kWidestReach);
  span = {span.row + kStripRows, span.from + first, span.from + last + 1 + kStripRows};
  return true;
}

bool Xdrop::is_straight_from(Position row, Position column) const {
  Box square{row, row + tuning::kStraightPairs, column, column + tuning::kStraightPairs};
  if (setup_.direction == Direction::kBackward) square = square.mirrored();
  return square.clipped_to(setup_.frame.box) == square &&
         mismatches_in(problem_.target.codes() + square.top, problem_.query.codes() + square.left,
                       tuning::kStraightPairs) <=
             scores_.straight_mismatches * tuning::effort_for(problem_).straight_percent / 100 * 4 /
                 5;
}

std::int64_t Xdrop::allowed_drop() const {
  const tuning::Effort& effort = tuning::effort_for(problem_);
  const std::int64_t drop =
      std::min(std::max(credit_, score()) * effort.drop_percent / 100, scores_.deepest_drop);
  if (gain_ <= 0) return drop;
  const bool is_steep = gain_ > tuning::kSteepGain * kXdropMatch;
  return std::min(drop, (is_steep ? effort.steep_drop : effort.climbing_drop) * kXdropMatch);
}

Position Xdrop::reach(std::int64_t cost) const {
  return std::clamp<Position>(cost / static_cast<std::int64_t>(scores_.weights.gap_extend), 0,
                              tuning::kWidestReach);
}

}  // namespace normalign::detail
