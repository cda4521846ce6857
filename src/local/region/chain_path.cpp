#include "local/region/chain_path.hpp"

#include <algorithm>

#include "core/cigar.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kWindowsInTask = 512;
/// Most windows fit in 16 bits with this head start.
constexpr std::int16_t kNarrowHeadStart = 6000;

/// Aligns windows from corner to corner.
class WindowAligner {
 public:
  WindowAligner(const LocalProblem& problem, std::span<const Anchor> chain,
                const WindowRules& rules)
      : problem_(problem),
        chain_(chain),
        rules_(rules),
        weights_(problem.model, Ratio{}),
        frame_(*problem.frame_at(chain.front().row, chain.front().column)),
        steepest_(std::max({problem.model.best_pair(), -problem.model.worst_pair(),
                            problem.model.gap_open + problem.model.gap_extend})) {}

  Cigar cross(const Window& window) {
    const Box& box = window.box;
    frame_.box = box;
    lay_window(window, chain_, rules_, spans_);
    if (steepest_ * kStripRows < Sweep<std::int16_t>::kCeiling &&
        weights_.gap_extend * box.across() < kNarrowHeadStart) {
      const std::optional<Path> path = cross_in(kNarrowHeadStart);
      if (path && path->box == box) return path->cigar;
    }
    const Int128 extreme = Int128{steepest_} * (box.bottom - box.top + box.right - box.left);
    if (extreme < Sweep<std::int32_t>::kCeiling / 4) return cross_surely<std::int32_t>();
    if (extreme < Sweep<std::int64_t>::kCeiling / 4) return cross_surely<std::int64_t>();
    return cross_surely<Int128>();
  }

 private:
  template <class Value>
  Cigar cross_surely() {
    return cross_in<Value>(Sweep<Value>::kCeiling / 2)->cigar;
  }

  /// A head start makes Smith-Waterman global, unless a path from elsewhere catches up. Nothing if
  /// the lanes overflow.
  template <class Value>
  std::optional<Path> cross_in(Value head_start) {
    const Box& box = frame_.box;
    Sweep<Value> sweep(problem_, weights_, {frame_, Direction::kForward, nullptr, true});
    sweep.inject({box.top, box.left - 1, box.left}, head_start);
    for (const Span& span : spans_) {
      if (sweep.run_for_best(span) >= Sweep<Value>::kCeiling) return std::nullopt;
    }
    return sweep.trace_from_corner();
  }

  const LocalProblem& problem_;
  std::span<const Anchor> chain_;
  const WindowRules& rules_;
  Weights weights_;
  Frame frame_;
  Int128 steepest_;
  std::vector<Span> spans_;
};

}  // namespace

Path path_through(const LocalProblem& problem, std::span<const Anchor> chain,
                  const WindowRules& rules) {
  const std::vector<Window> windows = windows_along(problem, chain, rules);
  const Box whole = bounds_of(chain);
  std::vector<Path> pieces((std::max<std::size_t>(windows.size(), 1) - 1) / kWindowsInTask + 1);
  parallel_for(pieces.size(), [&](std::size_t piece) {
    const std::size_t first = piece * kWindowsInTask;
    const Box& start = piece == 0 ? whole : windows[first].box;
    Path& path = pieces[piece];
    path.box = {start.top, start.top, start.left, start.left};
    const auto go_to_window = [&](std::size_t k) {
      append_pairs(problem, path,
                   (k < windows.size() ? windows[k].box.top : whole.bottom) - path.box.bottom);
    };
    go_to_window(first);
    if (windows.empty()) return;
    WindowAligner aligner(problem, chain, rules);
    for (std::size_t k = first; k < std::min(first + kWindowsInTask, windows.size()); ++k) {
      append(path.cigar, aligner.cross(windows[k]));
      path.box = spanning(path.box, windows[k].box);
      go_to_window(k + 1);
    }
    problem.monitor.poll();
  });
  Path path{whole, 0, std::move(pieces.front().cigar)};
  for (const Path& piece : std::span(pieces).subspan(1)) append(path.cigar, piece.cigar);
  return path;
}

void extend_end(const LocalProblem& problem, const XdropScores& scores, const Box& limits,
                Direction direction, Path& path) {
  const Xdrop::IsCovered nowhere = [](Position /*row*/, Position /*column*/) { return false; };
  Frame frame = *problem.frame_around(path.box.top, path.box.left);
  frame.box = frame.box.clipped_to(limits);
  const bool is_forward = direction == Direction::kForward;
  const Box own = is_forward ? path.box : path.box.mirrored();
  Xdrop xdrop(problem, scores, nowhere, frame, direction);
  xdrop.grow(own.bottom, own.right, scores.deepest_drop, Frame::kFar);
  const Path beyond = xdrop.trace();
  if (beyond.cigar.empty()) return;
  if (!is_forward) path.mirror();
  append(path.cigar, beyond.cigar);
  path.box = spanning(path.box, beyond.box);
  if (!is_forward) path.mirror();
}

}  // namespace normalign::detail
