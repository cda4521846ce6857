#include "local/region/guided_paths.hpp"

#include <algorithm>
#include <utility>

#include "local/problem/tuning.hpp"
#include "local/region/chain_path.hpp"
#include "local/region/gap_placing.hpp"
#include "local/region/gap_search.hpp"
#include "local/region/inversions.hpp"

namespace normalign::detail {
namespace {

/// Whether both sides are equally long, and one has N throughout, as two scaffolds' gaps do.
bool is_run_of_unknowns(const LocalProblem& problem, const Box& gap) {
  const auto is_unknown = [](const Axis& axis, Stretch stretch) {
    return std::all_of(axis.codes() + stretch.from, axis.codes() + stretch.to,
                       [](Code code) { return code >= kUnknownBase; });
  };
  return gap.across() == 0 && gap.along() < tuning::kOpenGap &&
         (is_unknown(problem.target, gap.rows()) || is_unknown(problem.query, gap.columns()));
}

/// Builds the paths along one chain, whose columns are loaded.
class PathBuilder {
 public:
  PathBuilder(const LocalProblem& problem, const PathSink& take, PathKind kind = PathKind::kWhole)
      : problem_(problem),
        growth_(problem.at(growth_threshold(problem))),
        scores_(growth_),
        take_(take),
        kind_(kind) {}

  /// No path enters a wall, which is a box in a gap of the chain. They are in order.
  void build(const GuidePiece& piece, std::span<const Box> walls) {
    AnchorChain chain = with_abutting_joined(piece.anchors);
    const Box reach = bounds_of(chain).padded(tuning::kEndExtension);
    limits_ = reach;
    is_cut_ = piece.is_cut_before;
    std::size_t first = 0;
    for (std::size_t k = 1; k < chain.size(); ++k) {
      const Box gap = between(chain[k - 1].box(), chain[k].box());
      const bool has_wall = !walls.empty() && is_after(chain[k], walls.front());
      const bool is_short = !has_wall && is_for_a_window(gap);
      // Between long anchors even a short gap may belong far outside its window.
      const bool slides =
          is_short ? gap.along() <= 1 && gap.across() > 0 &&
                         std::min(chain[k - 1].length, chain[k].length) >= tuning::kLongGap
                   : gap.along() <= tuning::kUnanchoredFlank && !has_wall;
      if (slides) meet(problem_, chain, k);
      if (is_short) continue;
      add(std::span(chain).subspan(first, k - first));
      first = k;
      Box ahead = between(path_.box, chain[k].box());
      if (has_wall) ahead = between(path_.box, walls.front().padded(-tuning::kOvershoot / 2));
      if (has_wall || ahead.along() > 0) extend(Direction::kForward, spanning(path_.box, ahead));
      limits_ = {path_.box.bottom, reach.bottom, path_.box.right, reach.right};
      for (; !walls.empty() && is_after(chain[k], walls.front()); walls = walls.subspan(1)) {
        limits_ = limits_.clipped_to(between(walls.front().padded(-tuning::kOvershoot / 2),
                                             {reach.bottom, 0, reach.right, 0}));
      }
      if (has_wall) finish();
    }
    add(std::span(chain).subspan(first));
    if (!piece.is_cut_after) extend(Direction::kForward, reach);
    is_cut_ = is_cut_ || piece.is_cut_after;
    finish();
  }

 private:
  static bool is_after(const Anchor& anchor, const Box& wall) {
    return anchor.row >= wall.top || anchor.column >= wall.left;
  }

  static bool is_for_a_window(const Box& gap) {
    if (gap.across() >= tuning::kLongGap && gap.along() <= 0) return false;
    const Position side = std::max<Position>(gap.along(), 0) + 2 * tuning::kOvershoot;
    return side * (side + gap.across()) <= tuning::kCellsCovered;
  }

  void extend(Direction direction, const Box& limits, Path* path = nullptr) {
    extend_end(growth_, scores_, limits, direction, path != nullptr ? *path : path_);
  }

  /// Goes on along some anchors: in the same path, if no more than one long gap lies before them.
  void add(std::span<const Anchor> anchors) {
    Path next = path_through(problem_, anchors,
                             {tuning::kMapMargin, tuning::kOvershoot, 2 * tuning::kOvershoot});
    const bool has_path = !path_.cigar.empty();
    if (has_path ? between(path_.box, next.box).along() > 0 : !is_cut_)
      extend(Direction::kBackward, limits_, &next);
    const Box gap = between(path_.box, next.box);
    if (!has_path || gap.along() < 0 ||
        (gap.along() > tuning::kUnanchoredFlank && !is_run_of_unknowns(problem_, gap))) {
      if (has_path) finish();
      path_ = std::move(next);
      return;
    }
    const Position pairs = best_break(problem_, gap, 0, gap.along());
    append_pairs(problem_, path_, pairs);
    const bool is_deletion = gap.rows().length() > gap.along();
    append(path_.cigar, is_deletion ? Op::kDeletion : Op::kInsertion,
           static_cast<std::uint32_t>(gap.across()));
    (is_deletion ? path_.box.bottom : path_.box.right) += gap.across();
    append_pairs(problem_, path_, gap.along() - pairs);
    append(path_.cigar, next.cigar);
    path_.box = spanning(path_.box, next.box);
  }

  void finish() {
    take_(problem_, path_, std::exchange(is_cut_, false) ? PathKind::kCut : kind_);
    path_.cigar.clear();
  }

  const LocalProblem& problem_;
  LocalProblem growth_;
  XdropScores scores_;
  const PathSink& take_;
  PathKind kind_;
  Path path_;
  Box limits_;           // For the start of the next path.
  bool is_cut_ = false;  // Whether path_ starts at a cut.
};

/// The columns that a chain's paths may use.
Stretch columns_for(const LocalProblem& problem, const AnchorChain& chain) {
  const Segment& record = problem.query.segment_at(chain.front().column);
  return {std::max(chain.front().column - tuning::kEndExtension, record.start),
          std::min(chain.back().end_column() + tuning::kEndExtension, record.end)};
}

}  // namespace

void align_piece(const LocalProblem& problem, const Odds& odds, const GuidePiece& piece,
                 const PathSink& take) {
  const Stretch columns = columns_for(problem, piece.anchors);
  const Excerpt excerpt(problem, columns);
  GuidePiece seeded = piece;
  seeded.anchors = with_gaps_seeded(excerpt.problem(), odds,
                                    without_poor_stretches(excerpt.problem(), odds, piece.anchors));

  std::vector<Box> walls;
  if (const Stretch other = problem.query.on_other_strand(columns);
      other.length() > 0 && seeded.anchors.size() > 1) {
    const Excerpt opposite(problem, other);
    for (const Inversion& inversion : take_inversions(opposite.problem(), odds, seeded.anchors)) {
      walls.push_back(inversion.wall);
      PathBuilder(opposite.problem(), take,
                  inversion.fills_gap ? PathKind::kFillsGap : PathKind::kWhole)
          .build({with_gaps_seeded(opposite.problem(), odds, inversion.anchors)}, {});
    }
  }
  PathBuilder(excerpt.problem(), take).build(seeded, walls);
}

}  // namespace normalign::detail
