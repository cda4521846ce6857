#include "global/traceback.hpp"

#include <array>
#include <utility>

#include "core/cigar.hpp"
#include "global/tile_replay.hpp"

namespace normalign::detail::tiles {
namespace {

/// How many fronts one level of the recursion keeps.
constexpr std::int64_t kFanOut = 16;

template <class Lane>
class Tracer {
 public:
  Tracer(const GlobalProblem& problem, Grid<Lane>& grid, Point end, Monitor& monitor)
      : problem_(problem),
        grid_(grid),
        monitor_(monitor),
        row_(end.row - 1),
        column_(end.column - 1),
        replay_(problem, grid) {}

  /// Follows the path until it lies before the first of the fronts.
  void trace(const std::vector<Front<Lane>>& fronts) {  // NOLINT(misc-no-recursion)
    for (auto front = fronts.rbegin(); front != fronts.rend(); ++front) {
      take_best_pairs();
      if (!is_at_or_after(front->step())) continue;
      monitor_.poll();
      if (tile().step() - front->step() < kMaxSteps) {
        trace_logged(*front);
      } else {
        trace(subdivide(*front));
      }
    }
  }

  Cigar finish() {
    append(reversed_, Op::kDeletion, static_cast<std::uint32_t>(row_ + 1));
    append(reversed_, Op::kInsertion, static_cast<std::uint32_t>(column_ + 1));
    std::reverse(reversed_.begin(), reversed_.end());
    return std::move(reversed_);
  }

 private:
  [[nodiscard]] Tile tile() const { return Tile::of_pair(row_, column_); }
  [[nodiscard]] bool is_inside() const { return row_ >= 0 && column_ >= 0; }
  [[nodiscard]] bool is_at_or_after(std::int64_t step) const {
    return is_inside() && tile().step() >= step;
  }
  [[nodiscard]] std::int64_t gain(std::int64_t row, std::int64_t column) const {
    return problem_.gain(problem_.target()[row], problem_.query()[column]);
  }

  void take(Op op) {
    append(reversed_, op);
    last_op_ = op;
    if (op != Op::kInsertion) --row_;
    if (op != Op::kDeletion) --column_;
  }

  /// Outside a gap, a pair with the best gain there is ends an optimal path: no scores are needed.
  void take_best_pairs() {
    if (last_op_ == Op::kInsertion || last_op_ == Op::kDeletion) return;
    while (is_inside() && gain(row_, column_) == problem_.best_gain()) {
      take(problem_.pair_op(row_, column_));
    }
  }

  /// Fronts from `start` towards the path's tile, holding only the tiles that can reach it.
  std::vector<Front<Lane>> subdivide(const Front<Lane>& start) {
    const Tile goal = tile();
    const std::int64_t hops = (goal.step() - start.step()) / kMaxSteps;
    const std::int64_t hops_per_front = hops / kFanOut + 1;
    std::vector<Front<Lane>> fronts;
    fronts.push_back(start.part(start.range().within(goal.sources(start.step()))));
    Front<Lane> front = fronts.back();
    for (std::int64_t hop = 1; hop <= hops - hops % hops_per_front; ++hop) {
      const Range reached{front.range().begin, front.range().end + kMaxSteps};
      grid_.advance(front, kMaxSteps, reached.within(goal.sources(front.step() + kMaxSteps)),
                    scratch_);
      std::swap(front, scratch_);
      if (hop % hops_per_front == 0) fronts.push_back(front.part(front.range()));
      monitor_.poll();
    }
    return fronts;
  }

  void trace_logged(const Front<Lane>& start) {
    replay_.log(start, tile());
    while (is_at_or_after(start.step())) {
      trace_tile();
      take_best_pairs();
    }
  }

  /// Recomputes the tile as far as the path's cell, and follows the path out of it.
  void trace_tile() {
    const std::int64_t top = tile().row * kSide;
    const std::int64_t side = tile().column * kSide;
    replay_.replay(row_, column_,
                   [this](std::int64_t i, std::int64_t j, Ways ways) { ways_[i][j] = ways; });
    while (row_ >= top && column_ >= side) take(choose(ways_[row_ - top][column_ - side]));
  }

  [[nodiscard]] Op choose(Ways ways) const {
    // Joining the gap that follows saves opening it.
    if (last_op_ == Op::kInsertion) ways.insertion += problem_.gap_open();
    if (last_op_ == Op::kDeletion) ways.deletion += problem_.gap_open();
    if (ways.pair >= std::max(ways.insertion, ways.deletion)) {
      return problem_.pair_op(row_, column_);
    }
    return ways.deletion >= ways.insertion ? Op::kDeletion : Op::kInsertion;
  }

  const GlobalProblem& problem_;
  Grid<Lane>& grid_;
  Monitor& monitor_;
  std::int64_t row_;  ///< The last residues not yet aligned.
  std::int64_t column_;
  Op last_op_ = Op::kMatch;
  Cigar reversed_;
  TileReplay<Lane> replay_;
  Front<Lane> scratch_;
  std::array<std::array<Ways, kSide>, kSide> ways_{};
};

}  // namespace

template <class Lane>
Cigar trace_back(const GlobalProblem& problem, Grid<Lane>& grid,
                 const std::vector<Front<Lane>>& checkpoints, Point end, Monitor& monitor) {
  Tracer<Lane> tracer(problem, grid, end, monitor);
  tracer.trace(checkpoints);
  return tracer.finish();
}

template Cigar trace_back(const GlobalProblem&, Grid<std::int8_t>&,
                          const std::vector<Front<std::int8_t>>&, Point, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int16_t>&,
                          const std::vector<Front<std::int16_t>>&, Point, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int32_t>&,
                          const std::vector<Front<std::int32_t>>&, Point, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int64_t>&,
                          const std::vector<Front<std::int64_t>>&, Point, Monitor&);

}  // namespace normalign::detail::tiles
