#include "global/traceback.hpp"

#include <array>
#include <utility>

#include "core/cigar.hpp"

namespace normalign::detail::tiles {
namespace {

/// How many fronts one level of the recursion keeps.
constexpr std::int64_t kFanOut = 16;

/// The three ways into a cell, relative to the cell diagonally before it.
struct Ways {
  std::int64_t pair = 0;
  std::int64_t insertion = 0;
  std::int64_t deletion = 0;
};

template <class Lane>
class Tracer {
 public:
  Tracer(const GlobalProblem& problem, Grid<Lane>& grid, Monitor& monitor)
      : problem_(problem),
        grid_(grid),
        monitor_(monitor),
        row_(problem.rows() - 1),
        column_(problem.columns() - 1),
        log_(std::min<std::int64_t>(kMaxSteps, grid.last_tile().step() + 1) * kLogStep) {}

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
  static constexpr std::int64_t kLogStep = std::int64_t{kInputs} * kLogStride;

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
    const Tile goal = tile();
    const int steps = static_cast<int>(goal.step() - start.step()) + 1;
    grid_.advance(start, steps, {goal.row, goal.row + 1}, scratch_, log_.data());
    const std::int64_t first_row = std::max(start.range().begin, goal.row - steps);
    while (is_at_or_after(start.step())) {
      trace_tile(&log_[(tile().step() - start.step()) * kLogStep + (tile().row - first_row)]);
      take_best_pairs();
    }
  }

  /// Recomputes the tile as far as the path's cell, and follows the path out of it.
  void trace_tile(const Lane* inputs) {
    const auto input = [inputs](std::int64_t line) -> std::int64_t {
      return inputs[line * kLogStride];
    };
    const std::int64_t top = tile().row * kSide;
    const std::int64_t side = tile().column * kSide;
    const std::int64_t gap_open = problem_.gap_open();
    std::array<std::int64_t, kSide> above{};
    std::array<std::int64_t, kSide> deletion{};
    for (int j = 0; j < kSide; ++j) {
      above[j] = input(kAbove + j);
      deletion[j] = input(kDeletion + j);
    }
    for (std::int64_t i = 0; i <= row_ - top; ++i) {
      std::int64_t left = input(kLeft + i);
      std::int64_t insertion = input(kInsertion + i);
      for (std::int64_t j = 0; j <= column_ - side; ++j) {
        const std::int64_t pair = gain(top + i, side + j);
        ways_[i][j] = {pair, insertion, deletion[j]};
        const std::int64_t best = std::max(pair, std::max(insertion, deletion[j]));
        insertion = std::max(insertion, best - gap_open) - above[j];
        deletion[j] = std::max(deletion[j], best - gap_open) - left;
        above[j] = best - std::exchange(left, best - above[j]);
      }
    }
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
  std::vector<Lane> log_;
  Front<Lane> scratch_;
  std::array<std::array<Ways, kSide>, kSide> ways_{};
};

}  // namespace

template <class Lane>
Cigar trace_back(const GlobalProblem& problem, Grid<Lane>& grid,
                 const std::vector<Front<Lane>>& checkpoints, Monitor& monitor) {
  Tracer<Lane> tracer(problem, grid, monitor);
  tracer.trace(checkpoints);
  return tracer.finish();
}

template Cigar trace_back(const GlobalProblem&, Grid<std::int8_t>&,
                          const std::vector<Front<std::int8_t>>&, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int16_t>&,
                          const std::vector<Front<std::int16_t>>&, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int32_t>&,
                          const std::vector<Front<std::int32_t>>&, Monitor&);
template Cigar trace_back(const GlobalProblem&, Grid<std::int64_t>&,
                          const std::vector<Front<std::int64_t>>&, Monitor&);

}  // namespace normalign::detail::tiles
