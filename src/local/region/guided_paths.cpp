#include "local/region/guided_paths.hpp"

#include <algorithm>
#include <utility>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"
#include "local/region/chain_path.hpp"
#include "local/region/gap_search.hpp"
#include "local/region/inversions.hpp"

namespace normalign::detail {
namespace {

constexpr Position kPieceRows = Position{1} << 16;

/// How many of a gap's pairs should lie on the diagonal before it, rather than on that after it. It
/// is from `least` to `most`, and the least of those that are equally good.
Position best_break(const LocalProblem& problem, const Box& gap, Position least, Position most) {
  const Code* const target = problem.target.codes();
  const Code* const query = problem.query.codes();
  const Position along = gap.along();
  Position best = least;
  std::int64_t lead = 0;  // Over the best.
  for (Position k = least; k < most; ++k) {
    lead +=
        problem.model.pair(target[gap.top + k], std::min<Code>(query[gap.left + k], kUnknownBase)) -
        problem.model.pair(target[gap.bottom - along + k],
                           std::min<Code>(query[gap.right - along + k], kUnknownBase));
    if (lead <= 0) continue;
    best = k + 1;
    lead = 0;
  }
  return best;
}

/// Whether both sides are equally long, and one has N throughout, as two scaffolds' gaps do.
bool is_run_of_unknowns(const LocalProblem& problem, const Box& gap) {
  const auto is_unknown = [](const Axis& axis, Stretch stretch) {
    return std::all_of(axis.codes() + stretch.from, axis.codes() + stretch.to,
                       [](Code code) { return code >= kUnknownBase; });
  };
  return gap.across() == 0 && gap.along() < tuning::kOpenGap &&
         (is_unknown(problem.target, gap.rows()) || is_unknown(problem.query, gap.columns()));
}

/// The chain without the stretches in which an anchor matches far worse than elsewhere. By luck, a
/// gapless extension runs across one short inversion in a hundred.
AnchorChain without_poor_stretches(const LocalProblem& problem, const Odds& odds,
                                   const AnchorChain& chain) {
  const Code* const target = problem.target.codes();
  const Code* const query = problem.query.codes();
  const auto match = static_cast<Evidence>(odds.mean_match());
  AnchorChain kept;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const Anchor& anchor = chain[k];
    const Evidence charge = anchor.score / anchor.length / 2;  // For each pair.
    const Evidence per_match = match - charge;
    const Position end =
        anchor.end_row() - 1 - (k + 1 < chain.size() ? overlap_of(anchor, chain[k + 1]) : 0);
    Position top = anchor.row;
    Position row = top + 1 + (k > 0 ? overlap_of(chain[k - 1], anchor) : 0);
    Stretch poor{row, row};  // From the last peak of the evidence to its lowest point since.
    Evidence fall = 0;
    Evidence deepest = 0;
    for (; row < end; ++row) {
      const Position run = matching_run(target + row, query + row + anchor.diagonal(), end - row);
      row += run;
      fall -= run * per_match;
      if (fall <= std::max<Evidence>(deepest - 2 * tuning::kPoorStretch, 0) || row == end) {
        if (deepest >= tuning::kPoorStretch)
          kept.push_back(anchor.part(std::exchange(top, poor.to), poor.from));
        poor.from = row;
        fall = deepest = 0;
      }
      fall += charge + 3 * match / 2;
      if (fall > deepest) poor.to = row + 1;
      deepest = std::max(deepest, fall);
    }
    kept.push_back(anchor.part(top, anchor.end_row()));
  }
  return kept;
}

/// So that a long gap can move back across a short anchor.
AnchorChain with_abutting_joined(const AnchorChain& chain) {
  AnchorChain joined{chain.front()};
  for (const Anchor& next : std::span(chain).subspan(1)) {
    Anchor& last = joined.back();
    if (next.diagonal() == last.diagonal() && next.row <= last.end_row() + 1) {
      last = last.part(last.row, next.end_row());
    } else {
      joined.push_back(next);
    }
  }
  return joined;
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
      if (!has_wall && is_for_a_window(gap)) continue;
      if (gap.along() <= tuning::kUnanchoredFlank && !has_wall) meet(chain[k - 1], chain[k]);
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

  /// Lengthens or shortens two neighbours until only a gap lies between them.
  void meet(Anchor& earlier, Anchor& later) const {
    const Box gap = between(earlier.box(), later.box());
    const Position along = gap.along();
    const Position least =
        std::max<Position>(std::min<Position>(along, 0) - tuning::kOvershoot, 1 - earlier.length);
    const Position most =
        std::min(std::max<Position>(along, 0) + tuning::kOvershoot, along + later.length - 1);
    const Position pairs = best_break(problem_, gap, least, most);
    earlier = earlier.part(earlier.row, earlier.end_row() + pairs);
    later = later.part(later.row - (along - pairs), later.end_row());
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

void add_pieces(const AnchorChain& chain, std::vector<GuidePiece>& pieces) {
  pieces.emplace_back();
  for (std::size_t k = 0; k < chain.size(); ++k) {
    Anchor rest = chain[k];
    // A cut lies well clear of the neighbours, where the path is in no doubt.
    const Position first =
        rest.row + (k > 0 ? tuning::kOvershoot + overlap_of(chain[k - 1], rest) : 1);
    const Position last =
        rest.end_row() -
        (k + 1 < chain.size() ? tuning::kOvershoot + overlap_of(rest, chain[k + 1]) : 1);
    while (true) {
      AnchorChain& anchors = pieces.back().anchors;
      const Position due = (anchors.empty() ? rest.row : anchors.front().row) + kPieceRows;
      const Position cut = due > first ? due : (first + last) / 2;
      if (cut < first || cut >= last) break;
      anchors.push_back(rest.part(rest.row, cut));
      pieces.back().is_cut_after = true;
      pieces.push_back({{}, true});
      rest = rest.part(cut, rest.end_row());
    }
    pieces.back().anchors.push_back(rest);
  }
}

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
