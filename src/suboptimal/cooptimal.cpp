#include "normalign/cooptimal.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "suboptimal/big_count.hpp"
#include "suboptimal/path_matrix.hpp"

namespace normalign {
namespace detail::suboptimal {
namespace {

/// Carries a value from the ends of the optimal alignments back to their starts, and touches
/// only the stretch of each row that they cross. `Fold` provides:
///   Value, whose is_zero() is true at first and after clear()
///   end(value), for the last column
///   edge(node, value, previous_node, previous_value), for two adjacent columns
///   start(node, value), for the first column
///   leave(i, j, values), once the bits of that cell are needed no more
template <class Fold>
void fold_backward(const NearOptimalProblem& problem, const PathMatrix& matrix, Fold& fold,
                   Monitor& monitor) {
  struct Row {
    std::vector<States<typename Fold::Value>> cells;
    std::int64_t first = 0;
    std::int64_t last = -1;

    typename Fold::Value& at(const Node& node) {
      first = last < 0 ? node.j : std::min(first, node.j);
      last = std::max(last, node.j);
      return cells[node.j][node.column];
    }
  };
  Row row;
  Row above;
  row.cells.resize(problem.last_j() + 1);
  above.cells.resize(problem.last_j() + 1);

  const auto step_back = [&](const Node& node, const typename Fold::Value& value) {
    const std::int64_t i = node.previous_i();
    const std::int64_t j = node.previous_j();
    const PathBits ways =
        predecessors(node.column, matrix.bits(node.i, node.j, 0), matrix.bits(i, j, 0));
    if ((i == 0 && j == 0) || ways == kStartBit) {
      fold.start(node, value);
      return;
    }
    for (const Column column : kColumns) {
      const Node previous{i, j, column};
      if ((ways & bit_of(column)) == 0) continue;
      fold.edge(node, value, previous, (i == node.i ? row : above).at(previous));
    }
  };

  monitor.begin_stage("optimal paths", problem.last_i() + 1);
  auto end = matrix.ends().rbegin();
  for (std::int64_t i = problem.last_i(); i >= 0; --i) {
    for (; end != matrix.ends().rend() && end->node.i == i; ++end) fold.end(row.at(end->node));
    for (std::int64_t j = row.last; j >= row.first; --j) {
      for (const Column column : kColumns) {
        const auto& value = row.cells[j][column];
        if (!value.is_zero()) step_back({i, j, column}, value);
      }
      fold.leave(i, j, row.cells[j]);
      for (auto& value : row.cells[j]) value.clear();
    }
    row.last = -1;
    std::swap(row, above);
    monitor.advance(1);
  }
}

class CountPaths {
 public:
  using Value = BigCount;

  static void end(Value& value) { value = BigCount::one(); }
  static void edge(const Node& /*node*/, const Value& value, const Node& /*previous*/,
                   Value& previous_value) {
    previous_value += value;
  }
  void start(const Node& /*node*/, const Value& value) { total_ += value; }
  static void leave(std::int64_t /*i*/, std::int64_t /*j*/, const States<Value>& /*values*/) {}

  [[nodiscard]] const BigCount& total() const { return total_; }

 private:
  BigCount total_;
};

/// Finds the path with the most identical pairs, and then the fewest runs of them. Each cell it
/// leaves is overwritten with the column that best follows each state, two bits apiece.
class ChoosePath {
 public:
  static constexpr std::uint8_t kNoColumn = 3;

  /// The best of what follows a column.
  struct Value {
    std::int64_t identical = -1;
    std::int64_t runs = 0;
    std::uint8_t next = kNoColumn;

    [[nodiscard]] bool is_zero() const { return identical < 0; }
    void clear() { *this = {}; }
    [[nodiscard]] bool beats(const Value& other) const {
      return std::tie(identical, other.runs) > std::tie(other.identical, runs);
    }
  };

  ChoosePath(const NearOptimalProblem& problem, PathMatrix& matrix)
      : problem_(problem), matrix_(matrix) {}

  static void end(Value& value) { value.identical = 0; }
  void edge(const Node& node, const Value& value, const Node& previous,
            Value& previous_value) const {
    const Value offer = including(node, value, problem_.is_identical_pair(previous));
    if (offer.beats(previous_value)) previous_value = offer;
  }
  void start(const Node& node, const Value& value) {
    // Starts arrive last first, so a tie goes to the earliest.
    const Value offer = including(node, value, false);
    if (best_.beats(offer)) return;
    best_ = offer;
    first_ = node;
  }
  void leave(std::int64_t i, std::int64_t j, const States<Value>& values) {
    matrix_.row(i)[j] = static_cast<PathBits>(values[kPair].next | values[kDeletion].next << 2U |
                                              values[kInsertion].next << 4U);
  }

  [[nodiscard]] Alignment alignment() const {
    std::vector<Column> columns;
    for (Node node = first_;;) {
      columns.push_back(node.column);
      const unsigned next = (matrix_.bits(node.i, node.j, 0) >> (2U * node.column)) & 3U;
      if (next == kNoColumn) break;
      node = node.then(static_cast<Column>(next));
    }
    return problem_.alignment(first_.previous_i(), first_.previous_j(), columns);
  }

 private:
  [[nodiscard]] Value including(const Node& node, const Value& value, bool in_run) const {
    const bool identical = problem_.is_identical_pair(node);
    return {value.identical + (identical ? 1 : 0), value.runs + (identical && !in_run ? 1 : 0),
            node.column};
  }

  const NearOptimalProblem& problem_;
  PathMatrix& matrix_;
  Value best_;
  Node first_;
};

bool has_only_the_empty_alignment(const NearOptimalProblem& problem,
                                  const CooptimalOptions& options) {
  return !options.local && problem.last_i() == 0 && problem.last_j() == 0;
}

}  // namespace
}  // namespace detail::suboptimal

using detail::Monitor;
using detail::suboptimal::has_only_the_empty_alignment;
using detail::suboptimal::NearOptimalProblem;
using detail::suboptimal::PathMatrix;

std::optional<Alignment> cooptimal(const Sequence& target, const Sequence& query,
                                   const CooptimalOptions& options, const Execution& execution) {
  const NearOptimalProblem problem(target, query, options.scoring);
  if (has_only_the_empty_alignment(problem, options)) return problem.alignment(0, 0, {});
  Monitor monitor(execution);
  PathMatrix matrix(problem, options.local, monitor);
  if (matrix.ends().empty()) return std::nullopt;
  detail::suboptimal::ChoosePath choice(problem, matrix);
  fold_backward(problem, matrix, choice, monitor);
  return choice.alignment();
}

std::string count_cooptimal(const Sequence& target, const Sequence& query,
                            const CooptimalOptions& options, const Execution& execution) {
  const NearOptimalProblem problem(target, query, options.scoring);
  if (has_only_the_empty_alignment(problem, options)) return "1";
  Monitor monitor(execution);
  const PathMatrix matrix(problem, options.local, monitor);
  detail::suboptimal::CountPaths count;
  fold_backward(problem, matrix, count, monitor);
  return count.total().to_string();
}

struct CooptimalAlignments::State {
  State(NearOptimalProblem given, bool local, Monitor& monitor)
      : problem(std::move(given)),
        matrix(problem, local, monitor),
        walker(problem, matrix, matrix.ends()) {}

  NearOptimalProblem problem;
  PathMatrix matrix;
  detail::suboptimal::PathWalker walker;
};

CooptimalAlignments::CooptimalAlignments(const Sequence& target, const Sequence& query,
                                         const CooptimalOptions& options,
                                         const Execution& execution) {
  Monitor monitor(execution);
  state_ = std::make_unique<State>(NearOptimalProblem(target, query, options.scoring),
                                   options.local, monitor);
}

CooptimalAlignments::CooptimalAlignments(CooptimalAlignments&& other) noexcept = default;
CooptimalAlignments& CooptimalAlignments::operator=(CooptimalAlignments&& other) noexcept = default;
CooptimalAlignments::~CooptimalAlignments() = default;

std::optional<Alignment> CooptimalAlignments::next() {
  return state_ ? state_->walker.next() : std::nullopt;
}

}  // namespace normalign
