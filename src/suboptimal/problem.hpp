#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/score_model.hpp"
#include "normalign/alignment.hpp"
#include "runtime/memory.hpp"

namespace normalign::detail::suboptimal {

/// A kind of alignment column, and so a state of the recurrences: the last column of a prefix.
enum Column : std::uint8_t { kPair, kDeletion, kInsertion };
constexpr std::array<Column, 3> kColumns = {kPair, kDeletion, kInsertion};

/// A value for each state of a cell.
template <class Value>
using States = std::array<Value, 3>;

/// A column that ends after `i` target and `j` query residues.
struct Node {
  std::int64_t i = 0;
  std::int64_t j = 0;
  Column column = kPair;

  [[nodiscard]] std::int64_t previous_i() const { return column == kInsertion ? i : i - 1; }
  [[nodiscard]] std::int64_t previous_j() const { return column == kDeletion ? j : j - 1; }
  friend auto operator<=>(const Node&, const Node&) = default;
  /// The node that one more column leads to.
  [[nodiscard]] Node then(Column next) const {
    return {next == kInsertion ? i : i + 1, next == kDeletion ? j : j + 1, next};
  }
};

/// The score of what cannot happen. A NearOptimalProblem's scores are too small to move it near a
/// real one.
constexpr std::int64_t kImpossible = -(std::int64_t{1} << 62);
constexpr bool is_possible(std::int64_t score) { return score > kImpossible / 2; }

/// Two encoded sequences and their scores. The target runs down the rows.
class NearOptimalProblem {
 public:
  NearOptimalProblem(const Sequence& target, const Sequence& query, const Scoring& scoring);

  [[nodiscard]] const ScoreModel& model() const { return model_; }
  [[nodiscard]] const Codes& target() const { return target_; }
  [[nodiscard]] const Codes& query() const { return query_; }
  [[nodiscard]] std::int64_t last_i() const { return std::ssize(target_); }
  [[nodiscard]] std::int64_t last_j() const { return std::ssize(query_); }

  /// The scores of the pairs that end in a row, by query code.
  [[nodiscard]] const std::int64_t* pair_scores(std::int64_t i) const {
    return &model_.table[static_cast<std::size_t>(target_[i - 1]) * model_.code_count];
  }
  /// The score of the pair that ends at a cell.
  [[nodiscard]] std::int64_t pair_score(std::int64_t i, std::int64_t j) const {
    return pair_scores(i)[query_[j - 1]];
  }
  [[nodiscard]] std::int64_t column_score(const Node& node, Column previous) const {
    if (node.column == kPair) return pair_score(node.i, node.j);
    return -model_.gap_extend - (node.column == previous ? 0 : model_.gap_open);
  }
  [[nodiscard]] bool is_identical_pair(const Node& node) const {
    return node.column == kPair && node.i > 0 && node.j > 0 &&
           model_.identical(target_[node.i - 1], query_[node.j - 1]);
  }

  /// The scored alignment whose columns follow the cell (i, j).
  [[nodiscard]] Alignment alignment(std::int64_t i, std::int64_t j,
                                    std::span<const Column> columns) const;
  /// The inverse of alignment().
  [[nodiscard]] std::vector<Node> nodes(const Alignment& alignment) const;

 private:
  ScoreModel model_;
  Codes target_;
  Codes query_;
  std::int64_t target_offset_;
  std::int64_t query_offset_;
};

/// push_back for a list whose size cannot be known beforehand.
template <class Value>
void push_within_memory(std::vector<Value>& values, const Value& value, std::string_view job) {
  constexpr std::size_t kAlwaysFits = std::size_t{1} << 20;
  if (values.size() == values.capacity() && values.size() >= kAlwaysFits) {
    // While the list doubles, both copies exist.
    require_memory(3.0 * static_cast<double>(values.size()) * sizeof(Value), job);
  }
  values.push_back(value);
}

/// Throws UsageError, naming the flag, if `value` is below `least`.
void require_at_least(std::string_view flag, Decimal value, Decimal least);
void require_count(std::string_view flag, std::int64_t value, std::int64_t least);

}  // namespace normalign::detail::suboptimal
