#include "local/solve/overlaps.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <mutex>
#include <utility>

#include "local/solve/greedy.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// A row's residues on one axis; for the query, along its first strand.
struct RowSide {
  Stretch residues;
  std::size_t row = 0;
  bool is_reversed = false;
};

class OverlapJudge {
 public:
  OverlapJudge(const LocalProblem& problem, const std::vector<Row>& rows, bool is_query)
      : problem_(problem), rows_(rows), is_query_(is_query) {}

  /// Adds to the obstacles of each row that should give way.
  void judge(std::map<std::size_t, std::vector<Box>>& obstacles) const {
    std::vector<RowSide> sides;
    for (std::size_t k = 0; k < rows_.size(); ++k) sides.push_back(side_of(k));
    std::ranges::sort(sides, {},
                      [](const RowSide& side) { return std::pair(side.residues.from, side.row); });
    std::vector<std::pair<RowSide, RowSide>> pairs;
    for (std::size_t k = 1, furthest = 0; k < sides.size(); ++k) {
      const Stretch earlier = sides[furthest].residues;
      const Stretch later = sides[k].residues;
      if (later.to <= earlier.to) continue;
      if (earlier.from < later.from && later.from < earlier.to &&
          earlier.to - later.from <= tuning::kLongestStep)
        pairs.emplace_back(sides[furthest], sides[k]);
      furthest = k;
    }
    std::mutex mutex;
    parallel_for(pairs.size(), [&](std::size_t k) {
      const auto [side, lost] = settle(pairs[k].first, pairs[k].second);
      if (lost.length() == 0) return;
      const Stretch own = side.is_reversed ? problem_.query.on_other_strand(lost) : lost;
      const std::lock_guard lock(mutex);
      obstacles[side.row].push_back(is_query_ ? Box{-Frame::kFar, Frame::kFar, own.from, own.to}
                                              : Box{own.from, own.to, -Frame::kFar, Frame::kFar});
    });
  }

 private:
  [[nodiscard]] RowSide side_of(std::size_t row) const {
    const Box& box = rows_[row].outline.box;
    if (!is_query_) return {box.rows(), row};
    const bool is_reversed =
        problem_.query.segment_at(box.left).strand != problem_.query.segments().front().strand;
    return {is_reversed ? problem_.query.on_other_strand(box.columns()) : box.columns(), row,
            is_reversed};
  }

  /// What each of some residues scores in a row.
  [[nodiscard]] std::vector<std::int64_t> scores_in(const RowSide& side, Stretch shared) const {
    const Stretch own = side.is_reversed ? problem_.query.on_other_strand(shared) : shared;
    std::vector<std::pair<Position, Position>> cells;  // Of its pairs.
    std::vector<std::int64_t> scores(own.length());
    const Path path = rows_[side.row].path();
    for_each_run(path.box, path.cigar, [&](CigarRun run, Position row, Position column) {
      const Position start = is_query_ ? column : row;
      if (is_gap(run.op)) {
        if (own.from <= start && start < own.to)
          scores[start - own.from] -= problem_.model.gap_open + problem_.model.gap_extend;
        return;
      }
      for (Position at = std::max(start, own.from); at < std::min(start + run.length, own.to); ++at)
        cells.emplace_back(row + at - start, column + at - start);
    });
    if (!cells.empty()) {
      const Excerpt excerpt(problem_, {cells.front().second, cells.back().second + 1});
      for (const auto& [row, column] : cells) {
        const Code target = problem_.target.codes()[row];
        const Code query = excerpt.problem().query.codes()[column];
        scores[(is_query_ ? column : row) - own.from] += excerpt.problem().score_of(
            {problem_.model.identical(target, query) ? Op::kMatch : Op::kMismatch, 1}, row, column);
      }
    }
    if (side.is_reversed) std::ranges::reverse(scores);
    return scores;
  }

  /// The better row, and the residues that it should give up.
  [[nodiscard]] std::pair<RowSide, Stretch> settle(const RowSide& earlier,
                                                   const RowSide& later) const {
    const Stretch shared{later.residues.from, earlier.residues.to};
    const bool is_earlier =
        comes_before(problem_, rows_[earlier.row].outline, rows_[later.row].outline);
    const RowSide& better = is_earlier ? earlier : later;
    const std::vector<std::int64_t> own = scores_in(better, shared);
    const std::vector<std::int64_t> other = scores_in(is_earlier ? later : earlier, shared);
    // It gives up its end, for a gain of more than half a match.
    std::int64_t best = problem_.model.best_pair() / 2;
    std::int64_t gain = 0;
    Position lost = 0;
    for (Position count = 1; count <= shared.length(); ++count) {
      const Position at = is_earlier ? shared.length() - count : count - 1;
      gain += other[at] - own[at];
      if (gain <= best) continue;
      best = gain + problem_.model.best_pair() / 2;
      lost = count;
    }
    return {better, is_earlier ? Stretch{shared.to - lost, shared.to}
                               : Stretch{shared.from, shared.from + lost}};
  }

  const LocalProblem& problem_;
  const std::vector<Row>& rows_;
  bool is_query_;
};

}  // namespace

void settle_overlaps(const LocalProblem& problem, const Homology& homology,
                     std::vector<Row>& rows) {
  std::map<std::size_t, std::vector<Box>> obstacles;
  if (uses_up_rows(problem.mask)) OverlapJudge(problem, rows, false).judge(obstacles);
  if (uses_up_columns(problem.mask)) OverlapJudge(problem, rows, true).judge(obstacles);
  const std::vector<std::pair<std::size_t, std::vector<Box>>> shortened(obstacles.begin(),
                                                                        obstacles.end());
  std::vector<std::vector<Row>> parts(shortened.size());
  parallel_for(shortened.size(), [&](std::size_t k) {
    add_rows_outside(problem, homology, std::exchange(rows[shortened[k].first], {}),
                     shortened[k].second, parts[k]);
  });
  std::erase_if(rows, [](const Row& row) { return row.cigar.empty(); });
  for (std::vector<Row>& own : parts) std::ranges::move(own, std::back_inserter(rows));
}

}  // namespace normalign::detail
