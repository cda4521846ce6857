#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/score_model.hpp"
#include "normalign/global.hpp"

namespace normalign::detail {

/// A place in the matrix: after this many residues of the target and of the query.
struct Point {
  std::int64_t row = 0;
  std::int64_t column = 0;
};

/// Two sequences, the target down the rows and the query along the columns, scored in gains.
/// A gain is a score plus gap_extend for each residue. Every global alignment rises by the same
/// amount, and a gap then costs gap_open whatever its length.
class GlobalProblem {
 public:
  /// Keeps references to its arguments. Throws InputError if a sum of gains could overflow.
  GlobalProblem(std::span<const Code> target, std::span<const Code> query, const ScoreModel& model,
                FreeEnds free_ends = FreeEnds::kNone);

  [[nodiscard]] std::span<const Code> target() const { return target_; }
  [[nodiscard]] std::span<const Code> query() const { return query_; }
  [[nodiscard]] const ScoreModel& model() const { return *model_; }
  [[nodiscard]] std::int64_t rows() const { return std::ssize(target_); }
  [[nodiscard]] std::int64_t columns() const { return std::ssize(query_); }
  [[nodiscard]] std::int64_t gap_open() const { return model_->gap_open; }
  [[nodiscard]] bool has_free_ends() const { return free_ends_ != FreeEnds::kNone; }
  [[nodiscard]] bool frees_target() const {
    return has_free_ends() && free_ends_ != FreeEnds::kQuery;
  }
  [[nodiscard]] bool frees_query() const {
    return has_free_ends() && free_ends_ != FreeEnds::kTarget;
  }
  /// What each residue of a free overhang gains; 0 if there is none.
  [[nodiscard]] std::int64_t overhang_gain() const {
    return has_free_ends() ? model_->gap_extend : 0;
  }
  /// The codes that occur in the query, ascending.
  [[nodiscard]] const Codes& query_letters() const { return query_letters_; }

  /// A pair that two gaps would beat is raised to just below them, which changes no optimum.
  [[nodiscard]] std::int64_t gain_of_score(std::int64_t pair_score) const {
    return std::max(pair_score + 2 * model_->gap_extend, -2 * gap_open() - 1);
  }
  [[nodiscard]] std::int64_t gain(Code target, Code query) const {
    return gain_of_score(model_->pair(target, query));
  }
  /// Over the letters that occur, and at least overhang_gain().
  [[nodiscard]] std::int64_t best_gain() const { return best_gain_; }
  /// The same, for each letter of one sequence.
  [[nodiscard]] const std::vector<std::int64_t>& best_by_target_code() const {
    return best_by_target_code_;
  }
  [[nodiscard]] const std::vector<std::int64_t>& best_by_query_code() const {
    return best_by_query_code_;
  }
  /// The lowest score of a pair of letters that occur.
  [[nodiscard]] std::int64_t worst_pair() const { return worst_pair_; }

  [[nodiscard]] Op pair_op(std::int64_t row, std::int64_t column) const {
    return model_->identical(target_[row], query_[column]) ? Op::kMatch : Op::kMismatch;
  }

 private:
  std::span<const Code> target_;
  std::span<const Code> query_;
  const ScoreModel* model_;
  FreeEnds free_ends_;
  Codes query_letters_;
  std::vector<std::int64_t> best_by_target_code_;
  std::vector<std::int64_t> best_by_query_code_;
  std::int64_t best_gain_ = 0;
  std::int64_t worst_pair_ = 0;
};

}  // namespace normalign::detail
