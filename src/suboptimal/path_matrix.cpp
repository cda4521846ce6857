#include "suboptimal/path_matrix.hpp"

#include <bit>
#include <limits>
#include <string_view>

namespace normalign::detail::suboptimal {
namespace {

constexpr std::string_view kMatrixJob = "the path matrix";
/// The rows of scores, and later those of counts or ranks.
constexpr double kBytesPerQueryResidue = 200;

}  // namespace

void PathWalker::push(const Node& node, std::int64_t k) {
  const std::int64_t i = node.previous_i();
  const std::int64_t j = node.previous_j();
  const std::int64_t previous_k = k - graph_.distance_of(node);
  const PathBits ways = i == 0 && j == 0 ? kStartBit
                                         : predecessors(node.column, graph_.bits(node.i, node.j, k),
                                                        graph_.bits(i, j, previous_k));
  stack_.push_back({node, previous_k, ways});
}

std::optional<Alignment> PathWalker::next() {
  while (!stack_.empty() && stack_.back().untried == 0) stack_.pop_back();
  if (stack_.empty()) {
    if (next_end_ == ends_.size()) return std::nullopt;
    const PathEnd& end = ends_[next_end_++];
    if (end.node.i == 0 && end.node.j == 0) return problem_.alignment(0, 0, {});
    push(end.node, end.k);
  }
  // Every way leads to a start, so there is no dead end to back out of.
  while ((stack_.back().untried & kStartBit) == 0) {
    Frame& frame = stack_.back();
    const auto column = static_cast<Column>(std::countr_zero(frame.untried));
    frame.untried ^= bit_of(column);
    push({frame.node.previous_i(), frame.node.previous_j(), column}, frame.previous_k);
  }
  stack_.back().untried ^= kStartBit;

  std::vector<Column> columns;
  columns.reserve(stack_.size());
  for (auto frame = stack_.rbegin(); frame != stack_.rend(); ++frame) {
    columns.push_back(frame->node.column);
  }
  const Node& first = stack_.back().node;
  return problem_.alignment(first.previous_i(), first.previous_j(), columns);
}

PathMatrix::PathMatrix(const NearOptimalProblem& problem, bool local, Monitor& monitor)
    : width_(problem.last_j() + 1) {
  const std::int64_t height = problem.last_i() + 1;
  require_memory(
      static_cast<double>(width_) * (static_cast<double>(height) + kBytesPerQueryResidue),
      kMatrixJob);
  // NOLINTNEXTLINE(*-avoid-c-arrays)
  bits_ = std::make_unique_for_overwrite<PathBits[]>(height * width_);
  if (!local) {
    fill_global(problem, monitor);
    return;
  }
  const std::int64_t best = fill_local(problem, std::numeric_limits<std::int64_t>::max(), monitor);
  // One end may lie on the way to another, which would only add a suffix of score zero.
  if (ends_.size() > 1) fill_local(problem, best, monitor);
}

void PathMatrix::fill_global(const NearOptimalProblem& problem, Monitor& monitor) {
  monitor.begin_stage("path matrix", problem.last_i());
  const Recurrence recurrence(problem.model());
  const std::int64_t width = width_;
  const Code* query = problem.query().data();
  std::vector<Scores> row_scores(width);
  Scores* scores = row_scores.data();

  scores[0] = kOriginScores;
  bits_[0] = bit_of(kPair);
  for (std::int64_t j = 1; j < width; ++j) {
    bits_[j] = recurrence(kImpossible, kNoScores, scores[j - 1], scores[j]);
  }
  for (std::int64_t i = 1; i <= problem.last_i(); ++i) {
    PathBits* bits = row(i);
    const std::int64_t* pair_scores = problem.pair_scores(i);
    std::int64_t diagonal = best_of(scores[0]);
    Scores cell;
    bits[0] = recurrence(kImpossible, scores[0], kNoScores, cell);
    scores[0] = cell;
    for (std::int64_t j = 1; j < width; ++j) {
      const Scores above = scores[j];
      bits[j] = recurrence(diagonal + pair_scores[query[j - 1]], above, Scores(cell), cell);
      scores[j] = cell;
      diagonal = best_of(above);
    }
    monitor.advance(1);
  }
  for (const Column column : kColumns) {
    if ((row(problem.last_i())[width - 1] & bit_of(column)) != 0) {
      ends_.push_back({{problem.last_i(), problem.last_j(), column}});
    }
  }
}

/// Returns the best score. No path goes on from a pair that reaches `ceiling`.
std::int64_t PathMatrix::fill_local(const NearOptimalProblem& problem, std::int64_t ceiling,
                                    Monitor& monitor) {
  monitor.begin_stage("path matrix", problem.last_i());
  const Recurrence recurrence(problem.model());
  const std::int64_t width = width_;
  const Code* query = problem.query().data();
  std::vector<Scores> row_scores(width, kNoScores);
  Scores* scores = row_scores.data();
  std::int64_t best = 1;
  ends_.clear();

  std::fill_n(row(0), width, kStartBit);
  for (std::int64_t i = 1; i <= problem.last_i(); ++i) {
    PathBits* bits = row(i);
    const std::int64_t* pair_scores = problem.pair_scores(i);
    std::int64_t diagonal = 0;
    Scores cell = kNoScores;
    bits[0] = kStartBit;
    for (std::int64_t j = 1; j < width; ++j) {
      const Scores above = scores[j];
      std::int64_t pair = diagonal + pair_scores[query[j - 1]];
      if (pair >= best) {
        if (pair > best) ends_.clear();
        best = pair;
        push_within_memory(ends_, {{i, j, kPair}}, kMatrixJob);
        if (pair == ceiling) pair = kImpossible;
      }
      const PathBits cell_bits = recurrence(pair, above, Scores(cell), cell);
      bits[j] = best_of(cell) > 0 ? cell_bits : kStartBit;
      scores[j] = cell;
      diagonal = std::max<std::int64_t>(best_of(above), 0);
    }
    monitor.advance(1);
  }
  return best;
}

}  // namespace normalign::detail::suboptimal
