#include "local/tiers/chain_path.hpp"

#include <algorithm>

#include "core/cigar.hpp"
#include "local/dp/sweep.hpp"
#include "local/seeded/base_words.hpp"
#include "local/seeded/bridges.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kWindowsInTask = 64;

class ChainWalk {
 public:
  ChainWalk(const LocalProblem& problem, Position row, Position column)
      : problem_(problem),
        weights_(problem.model, Ratio{}),
        frame_(*problem.frame_at(row, column)),
        steepest_(std::max({problem.model.best_pair(), -problem.model.worst_pair(),
                            problem.model.gap_open + problem.model.gap_extend})) {
    path.box = {row, row, column, column};
  }

  void follow_diagonal(Position to_row) {
    const Code* const target = problem_.target.codes();
    const Code* const query = problem_.query.codes();
    for (Box& box = path.box; box.bottom < to_row;) {
      const Position run =
          matching_run(target + box.bottom, query + box.right, to_row - box.bottom);
      const Position length = std::max<Position>(run, 1);
      const bool is_match =
          run > 0 || problem_.model.identical(target[box.bottom], query[box.right]);
      append(path.cigar, is_match ? Op::kMatch : Op::kMismatch, static_cast<std::uint32_t>(length));
      box.bottom += length;
      box.right += length;
    }
  }

  void cross(const Window& window) {
    const Box& box = window.box;
    const Int128 extreme = Int128{steepest_} * (box.bottom - box.top + box.right - box.left);
    if (extreme < Sweep<std::int32_t>::kCeiling / 4) return cross_in<std::int32_t>(window);
    if (extreme < Sweep<std::int64_t>::kCeiling / 4) return cross_in<std::int64_t>(window);
    cross_in<Int128>(window);
  }

  Path path;

 private:
  /// A head start makes Smith-Waterman global: no path from elsewhere can catch up.
  template <class Value>
  void cross_in(const Window& window) {
    const Box& box = window.box;
    frame_.box = box;
    Sweep<Value> sweep(problem_, weights_, {frame_, Direction::kForward, nullptr, true});
    sweep.inject({box.top, box.left - 1, box.left}, Sweep<Value>::kCeiling / 2);
    for (Position row = box.top; row < box.bottom; row += kStripRows) {
      sweep.run_for_best({row, std::max(row + window.least_diagonal, box.left),
                          std::min(row + kStripRows + window.most_diagonal, box.right)});
    }
    append(path.cigar, sweep.trace_from_corner().cigar);
    path.box.bottom = box.bottom;
    path.box.right = box.right;
  }

  const LocalProblem& problem_;
  Weights weights_;
  Frame frame_;
  std::int64_t steepest_;
};

/// A chain can end short of its alignment, for want of a sampled word.
void extend_ends(const LocalProblem& problem, Path& path) {
  const LocalProblem growth = problem.at(growth_threshold(problem));
  const XdropScores scores(growth);
  const Xdrop::IsCovered nowhere = [](Position /*row*/, Position /*column*/) { return false; };
  const Frame frame = *problem.frame_at(path.box.top, path.box.left);
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    Xdrop xdrop(growth, scores, nowhere, frame, direction);
    xdrop.grow(path.box.bottom, path.box.right, scores.deepest_drop, 2 * bridge_reach(problem));
    const Path beyond = xdrop.trace();
    append(path.cigar, beyond.cigar);
    path.box.bottom = beyond.box.bottom;
    path.box.right = beyond.box.right;
    path.mirror();
  }
}

}  // namespace

Path path_through(const LocalProblem& problem, const AnchorChain& chain,
                  const std::vector<Window>& windows) {
  std::vector<Cigar> pieces(windows.size() / kWindowsInTask + 1);
  parallel_for(pieces.size(), [&](std::size_t piece) {
    const auto start_of = [&](std::size_t k) {
      return k < windows.size() ? windows[k].box.top : chain.back().end_row();
    };
    const std::size_t first = piece * kWindowsInTask;
    if (piece > 0 && first == windows.size()) return;
    ChainWalk walk(problem, piece == 0 ? chain.front().row : start_of(first),
                   piece == 0 ? chain.front().column : windows[first].box.left);
    walk.follow_diagonal(start_of(first));
    for (std::size_t k = first; k < std::min(first + kWindowsInTask, windows.size()); ++k) {
      walk.cross(windows[k]);
      walk.follow_diagonal(start_of(k + 1));
    }
    pieces[piece] = std::move(walk.path.cigar);
    problem.monitor.poll();
  });
  Path path{{chain.front().row, chain.back().end_row(), chain.front().column,
             chain.back().column + chain.back().length},
            0,
            {}};
  for (const Cigar& piece : pieces) append(path.cigar, piece);
  return path;
}

Path path_along(const LocalProblem& problem, const AnchorChain& chain) {
  Path path = path_through(problem, chain, windows_along(problem, chain));
  extend_ends(problem, path);
  return path;
}

}  // namespace normalign::detail
