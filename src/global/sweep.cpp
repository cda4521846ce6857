#include "global/sweep.hpp"

#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "core/cigar.hpp"
#include "global/end_finder.hpp"
#include "global/future_bound.hpp"
#include "global/grid.hpp"
#include "global/traceback.hpp"
#include "global/waypoints.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail::tiles {
namespace {

/// Below this many residues, the whole matrix costs less than a first guess does.
constexpr std::int64_t kLeastLengthToPrune = 512;
constexpr std::int64_t kCheckpointedFronts = 8;

/// Fronts to restart from, which thin out to stay within a budget.
template <class Lane>
class Checkpoints {
 public:
  explicit Checkpoints(std::size_t budget) : budget_(budget) {}

  [[nodiscard]] const std::vector<Front<Lane>>& fronts() const { return fronts_; }

  void offer(const Front<Lane>& front) {
    // This spacing balances the cost of storing a front against that of recomputing after it.
    const auto balanced = static_cast<std::int64_t>(4 * std::sqrt(front.range().size()));
    const std::int64_t spacing = std::max<std::int64_t>(kMaxSteps, balanced) * thinning_;
    if (!fronts_.empty() && front.step() - fronts_.back().step() < spacing) return;
    fronts_.push_back(front.part(front.range()));
    bytes_ += fronts_.back().bytes();
    if (bytes_ > budget_) thin_out();
  }

 private:
  void thin_out() {
    std::vector<Front<Lane>> kept;
    bytes_ = 0;
    for (std::size_t index = 0; index < fronts_.size(); index += 2) {
      bytes_ += fronts_[index].bytes();
      kept.push_back(std::move(fronts_[index]));
    }
    fronts_ = std::move(kept);
    thinning_ *= 2;
  }

  std::size_t budget_;
  std::size_t bytes_ = 0;
  std::int64_t thinning_ = 1;
  std::vector<Front<Lane>> fronts_;
};

/// A front on its way from the first tile to the last.
template <class Lane>
class Pass {
 public:
  Pass(Grid<Lane>& grid, Monitor& monitor, std::string_view stage)
      : grid_(grid), monitor_(monitor), front_(grid.origin()) {
    monitor_.begin_stage(stage, grid.last_tile().step());
  }

  Front<Lane>& front() { return front_; }
  [[nodiscard]] std::int64_t steps_left() const { return grid_.last_tile().step() - front_.step(); }

  void advance(std::int64_t most_steps) {
    const int steps = static_cast<int>(std::min(most_steps, steps_left()));
    // Running past the edges of the matrix keeps both ends on plain gaps, whose gains are known.
    grid_.advance(front_, steps, {front_.range().begin, front_.range().end + steps}, next_);
    next_.anchor_after(front_);
    std::swap(front_, next_);
    front_.keep_within(grid_.last_tile().sources(front_.step()));
    monitor_.advance(steps);
  }

 private:
  Grid<Lane>& grid_;
  Monitor& monitor_;
  Front<Lane> front_;
  Front<Lane> next_;
};

/// The tile with the highest gain among `candidates`, or else the one nearest to them.
template <class Lane>
std::int64_t best_tile(const Front<Lane>& front, Range candidates) {
  const Range range = front.range();
  const std::int64_t first = std::clamp(candidates.begin, range.begin, range.end - 1);
  std::int64_t best = first;
  std::int64_t lead = 0;  // Of the best tile over this one.
  for (std::int64_t tile = first + 1; tile < std::min(candidates.end, range.end); ++tile) {
    lead -= front.across(tile - 1);
    if (lead < 0) {
      best = tile;
      lead = 0;
    }
  }
  return best;
}

/// A gain that some alignment reaches, found by a narrow beam that is steered through waypoints.
template <class Lane>
std::int64_t follow_beam(const GlobalProblem& problem, Grid<Lane>& grid,
                         const std::vector<Point>& waypoints, Monitor& monitor) {
  // The beam then never outgrows one AVX2 vector.
  constexpr std::int64_t kRadius = 4;
  constexpr std::int64_t kSteps = 24;
  const auto tile_of = [](Point point) { return Tile::of_pair(point.row, point.column); };
  auto next = waypoints.begin();
  Pass<Lane> pass(grid, monitor, "bounding");
  Front<Lane>& front = pass.front();
  while (pass.steps_left() > 0) {
    pass.advance(kSteps);
    while (next != waypoints.end() && tile_of(*next).step() < front.step()) ++next;
    const Tile goal = next == waypoints.end() ? grid.last_tile() : tile_of(*next);
    const std::int64_t best = best_tile(front, goal.sources(front.step()));
    front.keep_within({best - kRadius, best + kRadius + 1});
  }
  // From the last tile's top right corner back to its top left, and then on by two gaps.
  return front.top_corner() - front.along(kAbove, front.range().begin) - 2 * problem.gap_open();
}

/// The same with free ends: the beam runs between the overhangs that the waypoints suggest.
template <class Lane>
std::int64_t follow_beam_between_overhangs(const GlobalProblem& problem, Simd simd,
                                           std::vector<Point> waypoints, Monitor& monitor) {
  const auto overhangs = [&](std::int64_t rows, std::int64_t columns) {
    return Point{problem.frees_target() ? std::max<std::int64_t>(rows - columns, 0) : 0,
                 problem.frees_query() ? std::max<std::int64_t>(columns - rows, 0) : 0};
  };
  Point before;
  Point after;
  if (!waypoints.empty()) {
    before = overhangs(waypoints.front().row, waypoints.front().column);
    after = overhangs(problem.rows() - waypoints.back().row,
                      problem.columns() - waypoints.back().column);
  }
  for (Point& point : waypoints) point = {point.row - before.row, point.column - before.column};
  const GlobalProblem inner(
      problem.target().first(problem.rows() - after.row).subspan(before.row),
      problem.query().first(problem.columns() - after.column).subspan(before.column),
      problem.model());
  Grid<Lane> grid(inner, simd);
  const std::int64_t gain =
      follow_beam(inner, grid, waypoints, monitor) +
      problem.overhang_gain() * (before.row + before.column + after.row + after.column);
  if (!problem.frees_target() || !problem.frees_query()) return gain;
  return std::max(gain, problem.overhang_gain() * (problem.rows() + problem.columns()));
}

/// Rules out the tiles through which no alignment can gain as much as one already known.
class Pruner {
 public:
  Pruner(const GlobalProblem& problem, std::int64_t known_gain, Pruning pruning)
      : future_(problem, kSide, pruning == Pruning::kByWords),
        gap_open_(problem.gap_open()),
        known_gain_(known_gain) {
    const auto may_start = [&](Tile tile) {
      return problem.overhang_gain() * kSide * (tile.step() + 1) +
                 future_.at(tile.row, tile.column) >=
             known_gain_;
    };
    for (std::int64_t row = 0; problem.frees_target() && row * kSide < problem.rows(); ++row) {
      if (may_start({row, 0})) last_start_.row = row;
    }
    for (std::int64_t column = 0; problem.frees_query() && column * kSide < problem.columns();
         ++column) {
      if (may_start({0, column})) last_start_.column = column;
    }
  }

  /// How far the known gain falls short of the bound on all alignments.
  [[nodiscard]] std::int64_t slack() const { return future_.at(0, 0) - known_gain_; }

  /// Every optimal path stays. So does one tile, after they have all reached a free end.
  template <class Lane>
  void prune(Front<Lane>& front) const {
    // A gap leads from any point on a tile's input edges to one of its two corners.
    const auto is_hopeless = [&](std::int64_t tile, std::int64_t corner, std::int64_t to_other) {
      const std::int64_t present = std::max(corner, corner + to_other) + gap_open_;
      return present + future_.at(tile, front.step() - tile) < known_gain_;
    };
    // A border stays while a free overhang along it could still lead to a good start.
    const bool keeps_top = front.touches_top() && front.step() <= last_start_.column;
    const bool keeps_left = front.touches_left() && front.step() <= last_start_.row;
    for (std::int64_t tile = front.range().begin;
         !keeps_top && front.range().size() > 1 &&
         is_hopeless(tile, front.top_corner(), front.across(tile));
         ++tile) {
      front.drop_first();
    }
    for (std::int64_t tile = front.range().end - 1;
         !keeps_left && front.range().size() > 1 &&
         is_hopeless(tile, front.bottom_corner(), -front.across(tile));
         --tile) {
      front.drop_last();
    }
  }

 private:
  FutureBound future_;
  std::int64_t gap_open_;
  std::int64_t known_gain_;
  Tile last_start_{-1, -1};  // On the left border and on the top one.
};

template <class Lane>
SweepResult sweep_and_trace(const GlobalProblem& problem, Grid<Lane>& grid,
                            const std::optional<Pruner>& pruner, std::size_t checkpoint_bytes,
                            Monitor& monitor) {
  SweepResult result;
  Checkpoints<Lane> checkpoints(checkpoint_bytes);
  Pass<Lane> pass(grid, monitor, "aligning");
  Front<Lane>& front = pass.front();
  checkpoints.offer(front);
  std::optional<EndFinder<Lane>> ends;
  if (problem.has_free_ends()) ends.emplace(problem, grid);
  while (pass.steps_left() >= kMaxSteps) {
    // A narrow front is pruned more often, since it widens by a tile each step in between.
    const int steps = pruner && front.range().size() < kMaxSteps ? kMaxSteps / 2 : kMaxSteps;
    if (ends) ends->read(front, steps);
    pass.advance(steps);
    if (pruner) pruner->prune(front);
    checkpoints.offer(front);
    constexpr std::int64_t kSlackTiles = 8;  // What the bound's rounding to tiles lets through.
    result.viable_cells +=
        std::max<std::int64_t>(0, front.range().size() - kSlackTiles) * steps * kSide * kSide;
  }
  if (ends) ends->read(front, static_cast<int>(pass.steps_left()) + 1);
  const Point end = ends ? ends->best() : Point{problem.rows(), problem.columns()};
  result.cigar = trace_back(problem, grid, checkpoints.fronts(), end, monitor);
  monitor.advance(pass.steps_left());
  result.cells = grid.cells();
  return result;
}

template <class Lane>
SweepResult sweep(const GlobalProblem& problem, const SweepOptions& options, Monitor& monitor) {
  const std::int64_t shorter = std::min(problem.rows(), problem.columns());
  const std::int64_t longer = std::max(problem.rows(), problem.columns());
  const std::size_t widest_front = sizeof(Lane) * kInputs * (shorter / kSide + kMaxSteps);
  const std::size_t checkpoint_bytes =
      options.checkpoint_bytes + kCheckpointedFronts * widest_front;
  const std::size_t lines = problem.model().uses_matrix ? problem.query_letters().size() : 1;
  // The bound, the words, the waypoints and the CIGAR; the traceback takes less than the
  // checkpoints.
  constexpr std::size_t kOtherBytesPerResidue = 16;
  require_memory(
      static_cast<double>(sizeof(Lane) * (lines * problem.rows() + problem.columns()) +
                          kOtherBytesPerResidue * (shorter + longer) + 2 * checkpoint_bytes),
      "this global alignment");

  Grid<Lane> grid(problem, options.simd);
  std::optional<Pruner> pruner;
  std::int64_t band = longer;
  if (options.pruning != Pruning::kNone && shorter >= kLeastLengthToPrune) {
    const std::vector<Point> waypoints = find_waypoints(problem);
    const std::int64_t known_gain =
        problem.has_free_ends()
            ? follow_beam_between_overhangs<Lane>(problem, options.simd, waypoints, monitor)
            : follow_beam(problem, grid, waypoints, monitor);
    pruner.emplace(problem, known_gain, options.pruning);
    band = std::min(
        band, longer - shorter + pruner->slack() / std::max<std::int64_t>(1, problem.best_gain()));
  }
  if (options.threads == 1 ||
      static_cast<double>(shorter) * static_cast<double>(band) < options.least_cells_to_share) {
    return sweep_and_trace(problem, grid, pruner, checkpoint_bytes, monitor);
  }
  SweepResult result;
  run_on_threads({.threads = options.threads}, [&] {
    grid.share_among(options.threads);
    result = sweep_and_trace(problem, grid, pruner, checkpoint_bytes, monitor);
  });
  return result;
}

/// Every value in the kernel lies between -3 * gap_open - 1 and best_gain + gap_open.
template <class Lane>
bool fits(const GlobalProblem& problem) {
  return std::max(3 * problem.gap_open(), problem.best_gain() + problem.gap_open()) <=
         std::numeric_limits<Lane>::max();
}

}  // namespace
}  // namespace normalign::detail::tiles

namespace normalign::detail {

SweepResult align_by_sweep(const GlobalProblem& problem, const SweepOptions& options,
                           Monitor& monitor) {
  if (problem.rows() == 0 || problem.columns() == 0) {
    SweepResult result;
    append(result.cigar, Op::kInsertion, static_cast<std::uint32_t>(problem.columns()));
    append(result.cigar, Op::kDeletion, static_cast<std::uint32_t>(problem.rows()));
    return result;
  }
  using tiles::fits;
  using tiles::sweep;
  if (fits<std::int8_t>(problem)) return sweep<std::int8_t>(problem, options, monitor);
  if (fits<std::int16_t>(problem)) return sweep<std::int16_t>(problem, options, monitor);
  if (fits<std::int32_t>(problem)) return sweep<std::int32_t>(problem, options, monitor);
  return sweep<std::int64_t>(problem, options, monitor);
}

}  // namespace normalign::detail
