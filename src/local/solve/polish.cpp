#include "local/solve/polish.hpp"

#include <algorithm>
#include <optional>

#include "core/cigar.hpp"
#include "local/dp/sweep.hpp"

namespace normalign::detail {
namespace {

using PolishScore = std::int32_t;

/// Pairs given up before an end is sought again. The search follows the best cell of each strip
/// until it has dropped by so many best pairs.
constexpr Position kPairsRedone = 64;
constexpr Position kPolishRows = 2048;
constexpr Position kPolishSlack = 48;
constexpr std::int64_t kPolishDrop = 64;
/// What the best pair scores before lambda is charged: as much as kPolishRows of them leave room
/// for.
constexpr Int128 kPolishMatch = Int128{1} << 16;

/// Takes columns off the path's end and returns them. They start with a pair.
Path split_off_tail(Path& path) {
  Path tail{{0, path.box.bottom, 0, path.box.right}, 0, {}};
  for (Position pairs = 0; pairs < kPairsRedone && !path.cigar.empty();) {
    CigarRun& last = path.cigar.back();
    CigarRun taken = last;
    if (!is_gap(last.op)) {
      taken.length =
          static_cast<std::uint32_t>(std::min<Position>(last.length, kPairsRedone - pairs));
      pairs += taken.length;
    }
    if (last.op != Op::kInsertion) path.box.bottom -= taken.length;
    if (last.op != Op::kDeletion) path.box.right -= taken.length;
    tail.cigar.insert(tail.cigar.begin(), taken);
    last.length -= taken.length;
    if (last.length == 0) path.cigar.pop_back();
  }
  tail.box.top = path.box.bottom;
  tail.box.left = path.box.right;
  return tail;
}

class Polisher {
 public:
  Polisher(const LocalProblem& problem, const Masks& masks, const Path& path, Direction direction)
      : problem_(problem),
        setup_{*problem.frame_at(path.box.top, path.box.left), direction, &masks.pairs(), true} {
    setup_.frame.box = setup_.frame.box.clipped_to(masks.opening_at(path.box.top, path.box.left));
  }

  /// Of a path in the direction's own positions. True if the end moved far.
  bool improve_end(Path& path) const {
    const Ratio lambda = problem_.normalized(path);
    Path tail = split_off_tail(path);
    bool went_far = false;
    std::optional<Path> found = best_from(tail.box.top, tail.box.left, lambda);
    if (found && found->box != tail.box) {
      const std::int64_t score = path.score - score_of(tail) + score_of(*found);
      const std::int64_t residues = path.residues() + found->residues();
      if (lambda < Ratio{score, residues + problem_.length_offset}) {
        path.score = score;
        tail = std::move(*found);
        went_far = tail.box.bottom - tail.box.top > kPolishRows / 2;
      }
    }
    append(path.cigar, tail.cigar);
    path.box.bottom = tail.box.bottom;
    path.box.right = tail.box.right;
    return went_far;
  }

 private:
  [[nodiscard]] bool is_forward() const { return setup_.direction == Direction::kForward; }

  [[nodiscard]] std::int64_t score_of(Path path) const {
    if (!is_forward()) path.mirror();
    return problem_.score_of(path);
  }

  /// The scores are rounded, so the caller checks what this suggests.
  [[nodiscard]] std::optional<Path> best_from(Position top, Position left, Ratio lambda) const {
    constexpr PolishScore kStart = Sweep<PolishScore>::kCeiling / 2;
    const Weights exact(problem_.model, lambda);
    const Int128 match = Int128{problem_.model.best_pair()} * lambda.denominator;
    const Int128 divisor = match / kPolishMatch + 1;
    const Int128 drop = match * kPolishDrop / divisor;
    Sweep<PolishScore> sweep(problem_, exact.scaled_generously(1, divisor), setup_);
    sweep.inject({top, left - 1, left}, kStart);
    const Box limits = is_forward() ? setup_.frame.box : setup_.frame.box.mirrored();
    PolishScore best = kStart;
    Span best_span;
    Position column = left;
    for (Position row = top; row < std::min(top + kPolishRows, limits.bottom); row += kStripRows) {
      const Span span{row, std::max(column - kPolishSlack, left),
                      std::min(column + kStripRows + kPolishSlack, limits.right)};
      if (const PolishScore most = sweep.run_for_best(span); most > best) {
        best = most;
        best_span = span;
      }
      const std::span<const PolishScore> edge = sweep.last_edge().score;
      const auto peak = std::max_element(edge.begin(), edge.end());
      if (*peak < best - drop || *peak < kStart / 2) break;
      column = span.from + (peak - edge.begin());
    }
    if (best == kStart) return std::nullopt;
    return sweep.trace(best_span, best);
  }

  const LocalProblem& problem_;
  Sweep<PolishScore>::Setup setup_;
};

}  // namespace

void polish_ends(const LocalProblem& problem, const Masks& masks, Path& path) {
  const Polisher forward(problem, masks, path, Direction::kForward);
  const Polisher backward(problem, masks, path, Direction::kBackward);
  for (const Polisher* polisher : {&forward, &backward}) {
    while (polisher->improve_end(path)) problem.monitor.poll();
    path.mirror();
  }
}

}  // namespace normalign::detail
