#include "local/solve/spine.hpp"

#include <algorithm>
#include <limits>

namespace normalign::detail {
namespace {

/// How many places each column of a run passes.
Position places_per_column(Op op) { return is_gap(op) ? 1 : 2; }

Position most_in_turn(const Axis& axis, Position position) {
  return axis.segment_at(position).residues();
}

}  // namespace

Spine::Spine(const LocalProblem& problem, const Path& path) : problem_(problem) {
  vertices_.reserve(path.cigar.size() + 1);
  ops_.reserve(path.cigar.size());
  vertices_.push_back({path.box.top, path.box.left, 0});
  for (const CigarRun& run : path.cigar) {
    ops_.push_back(run.op);
    vertices_.push_back(advanced(vertices_.back(), run));
  }
}

Spine::Vertex Spine::advanced(Vertex vertex, CigarRun run) const {
  if (run.length == 0) return vertex;
  return {vertex.row + (run.op == Op::kInsertion ? 0 : run.length),
          vertex.column + (run.op == Op::kDeletion ? 0 : run.length),
          vertex.score + problem_.score_of(run, vertex.row, vertex.column)};
}

std::size_t Spine::run_at(Position place) const {
  const auto after = std::partition_point(vertices_.begin(), vertices_.end() - 1,
                                          [place](const Vertex& v) { return v.place() <= place; });
  return after - 1 - vertices_.begin();
}

Spine::Vertex Spine::vertex_at(Position place) const {
  const std::size_t run = run_at(place);
  const Position length = (place - vertices_[run].place()) / places_per_column(ops_[run]);
  return advanced(vertices_[run], {ops_[run], static_cast<std::uint32_t>(length)});
}

Box Spine::box_of(Stretch stretch) const {
  const Vertex from = vertex_at(stretch.from);
  const Vertex to = vertex_at(stretch.to);
  return {from.row, to.row, from.column, to.column};
}

Position Spine::place_in_run(std::size_t run, Coordinate coordinate, Position value) const {
  return vertices_[run].place() +
         (value - vertices_[run].*coordinate) * places_per_column(ops_[run]);
}

Position Spine::first_reaching(Coordinate coordinate, Position value) const {
  const auto next = std::partition_point(vertices_.begin(), vertices_.end(),
                                         [&](const Vertex& v) { return v.*coordinate < value; });
  if (next == vertices_.begin()) return -Frame::kFar;
  if (next == vertices_.end()) return Frame::kFar;
  return place_in_run(next - 1 - vertices_.begin(), coordinate, value);
}

Position Spine::last_within(Coordinate coordinate, Position value) const {
  const auto next = std::partition_point(vertices_.begin(), vertices_.end(),
                                         [&](const Vertex& v) { return v.*coordinate <= value; });
  if (next == vertices_.begin()) return -Frame::kFar;
  if (next == vertices_.end()) return Frame::kFar;
  return place_in_run(next - 1 - vertices_.begin(), coordinate, value);
}

Stretch Spine::within(const Box& box) const {
  const Stretch all = whole();
  return {std::max({all.from, first_reaching(&Vertex::row, box.top),
                    first_reaching(&Vertex::column, box.left)}),
          std::min({all.to, last_within(&Vertex::row, box.bottom),
                    last_within(&Vertex::column, box.right)})};
}

std::vector<Stretch> Spine::outside(Stretch stretch, const std::vector<Box>& boxes) const {
  std::vector<Stretch> blocked;
  for (const Box& box : boxes) {
    const Stretch inside{
        std::max(last_within(&Vertex::row, box.top), last_within(&Vertex::column, box.left)),
        std::min(first_reaching(&Vertex::row, box.bottom),
                 first_reaching(&Vertex::column, box.right))};
    if (inside.from < inside.to) blocked.push_back(inside);
  }
  blocked.push_back({stretch.to, Frame::kFar});
  std::sort(blocked.begin(), blocked.end(), [](Stretch a, Stretch b) { return a.from < b.from; });
  std::vector<Stretch> open;
  Position from = stretch.from;
  for (const Stretch& block : blocked) {
    if (from < block.from) open.push_back({from, block.from});
    from = std::max(from, block.to);
  }
  return open;
}

Stretch Spine::best_window(Position rows, Position columns) const {
  const Stretch all = whole();
  Stretch best;
  std::int64_t best_score = std::numeric_limits<std::int64_t>::min();
  for (const Vertex& v : vertices_) {
    const Stretch after{v.place(), std::min({all.to, last_within(&Vertex::row, v.row + rows),
                                             last_within(&Vertex::column, v.column + columns)})};
    const Stretch before{std::max({all.from, first_reaching(&Vertex::row, v.row - rows),
                                   first_reaching(&Vertex::column, v.column - columns)}),
                         v.place()};
    for (const Stretch window : {after, before}) {
      const std::int64_t score = vertex_at(window.to).score - vertex_at(window.from).score;
      if (window.from == window.to || score <= best_score) continue;
      best = window;
      best_score = score;
    }
  }
  return best;
}

Spine::Part Spine::best_part(Stretch stretch, Ratio floor) const {
  const Vertex first = vertex_at(stretch.from);
  const Vertex last = vertex_at(stretch.to);
  const Vertex* const inner = vertices_.data() + run_at(stretch.from) + 1;
  const Vertex* const inner_end = vertices_.data() + run_at(stretch.to - 1) + 1;
  const Vertex* best_from = &first;
  const Vertex* best_to = &first;
  for (Ratio lambda = floor;;) {
    const auto height = [lambda](const Vertex& v) {
      return Int128{v.score} * lambda.denominator - Int128{v.place()} * lambda.numerator;
    };
    const Vertex* trough = &first;
    Int128 lowest = height(first);
    const Int128 cutoff = problem_.cutoff(lambda);
    Int128 best = cutoff;
    const auto visit = [&](const Vertex* vertex) {
      const Int128 own = height(*vertex);
      if (own < lowest) {
        lowest = own;
        trough = vertex;
      } else if (own - lowest > best) {
        best = own - lowest;
        best_from = trough;
        best_to = vertex;
      }
    };
    for (const Vertex* vertex = inner; vertex < inner_end; ++vertex) visit(vertex);
    visit(&last);
    if (best == cutoff) return {*best_from, *best_to, lambda};
    lambda = {best_to->score - best_from->score,
              best_to->place() - best_from->place() + problem_.length_offset};
  }
}

std::optional<Path> Spine::best_within(Stretch stretch, Ratio floor) const {
  const Part part = best_part(stretch, floor);
  if (!(floor < part.ratio)) return std::nullopt;
  return path_between(part.from, part.to);
}

Path Spine::path_between(Vertex from, Vertex to) const {
  Path path{{from.row, to.row, from.column, to.column}, to.score - from.score, {}};
  const std::size_t first = run_at(from.place());
  const std::size_t last = run_at(to.place() - 1);
  path.cigar.reserve(last + 1 - first);
  for (std::size_t run = first; run <= last; ++run) {
    const Position places = std::min(vertices_[run + 1].place(), to.place()) -
                            std::max(vertices_[run].place(), from.place());
    path.cigar.push_back(
        {ops_[run], static_cast<std::uint32_t>(places / places_per_column(ops_[run]))});
  }
  return path;
}

std::optional<Path> Spine::closed_turn() const {
  const Segment& rows = problem_.target.segment_at(vertices_.front().row);
  const Segment& columns = problem_.query.segment_at(vertices_.front().column);
  const Position turn = rows.turn + columns.turn;
  if (rows.turn == 0 || columns.turn == 0) return std::nullopt;
  for (std::size_t run = 0; run < ops_.size(); ++run) {
    if (ops_[run] != Op::kMatch) continue;
    const Vertex from = advanced(vertices_[run], {Op::kMatch, 1});
    if (from.place() + turn > whole().to) break;
    const Vertex to = vertex_at(from.place() + turn);
    if (to.row != from.row + rows.turn || to.column != from.column + columns.turn) continue;

    // What comes after the origin is moved to the front.
    const Position origin = rows.start + rows.turn;
    Vertex cut = vertex_at(std::min(last_within(&Vertex::row, origin), to.place()));
    // An insertion there that holds the query's origin too is divided at that.
    const Position past_origin = (cut.column - columns.start) % columns.turn;
    if (const Position earlier = cut.place() - past_origin;
        earlier >= from.place() && vertex_at(earlier).row == origin)
      cut = vertex_at(earlier);
    Path path = cut.place() < to.place() ? path_between(cut, to) : Path();
    if (from.place() < cut.place()) append(path.cigar, path_between(from, cut).cigar);
    const Position left = columns.start + (cut.column - columns.start) % columns.turn;
    path.box = {rows.start, origin, left, left + columns.turn};
    path.score = problem_.score_of(path);
    return path;
  }
  return std::nullopt;
}

bool fits_one_turn(const LocalProblem& problem, const Box& box) {
  return box.bottom - box.top <= most_in_turn(problem.target, box.top) &&
         box.right - box.left <= most_in_turn(problem.query, box.left);
}

std::optional<Path> within_one_turn(const LocalProblem& problem, Path path) {
  if (fits_one_turn(problem, path.box)) return path;
  const Position rows = most_in_turn(problem.target, path.box.top);
  const Position columns = most_in_turn(problem.query, path.box.left);
  const Spine spine(problem, path);
  if (uses_up_residues(problem.mask)) {
    std::optional<Path> closed = spine.closed_turn();
    if (closed && problem.lowest_threshold < problem.normalized(*closed)) return closed;
  }
  return spine.best_within(spine.best_window(rows, columns), problem.threshold);
}

}  // namespace normalign::detail
