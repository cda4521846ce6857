#include "local/reference.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "core/score_model.hpp"

namespace normalign::reference {
namespace {

using detail::Codes;
__extension__ using Wide = __int128;

struct Fraction {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;
};

struct Matrix {
  std::size_t target = 0;
  std::size_t query = 0;
  Strand strand = Strand::kPlus;
  Codes rows;
  Codes columns;
};

struct Found {
  const Matrix* matrix = nullptr;
  int top = 0;
  int bottom = 0;
  int left = 0;
  int right = 0;
  std::int64_t score = 0;
  std::vector<int> partners;  ///< The column that each row pairs with, or -1; for Mask::kPairs.
};

std::vector<int> partners_in(const Cigar& cigar, int column) {
  std::vector<int> partners;
  for (const CigarRun& run : cigar) {
    for (std::uint32_t k = 0; k < run.length; ++k) {
      if (run.op != Op::kInsertion) partners.push_back(run.op == Op::kDeletion ? -1 : column);
      if (run.op != Op::kDeletion) ++column;
    }
  }
  return partners;
}

/// A score, and where its path starts.
template <class Score>
struct State {
  Score score = 0;
  int top = 0;
  int left = 0;
};

enum Permission : char { kAnything, kGapsOnly, kNothing };

class Solver {
 public:
  Solver(const Sequences& targets, const Sequences& queries, const LocalOptions& options,
         bool is_self, const AreaOf& area_of)
      : options_(options),
        is_self_(is_self),
        area_of_(area_of),
        model_(detail::make_score_model(options.scoring, detail::Defaults::kNormalizedLocal,
                                        targets, queries)) {
    for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
      if (options.strand == (strand == Strand::kPlus ? Strands::kMinus : Strands::kPlus)) continue;
      if (strand == Strand::kMinus && model_.alphabet == Alphabet::kProtein) continue;
      for (std::size_t query = 0; query < queries.size(); ++query) {
        for (std::size_t target = 0; target < (is_self ? query + 1 : targets.size()); ++target) {
          matrices_.push_back({target, query, strand, encode(targets[target], model_),
                               encode(queries[query], model_, strand)});
        }
      }
    }
  }

  std::vector<Alignment> solve(const std::vector<Alignment>& with_cigars = {}) {
    std::vector<Alignment> list;
    const std::int64_t limit = options_.best ? 1 : options_.max_alignments.value_or(1 << 30);
    while (std::ssize(list) < limit) {
      std::optional<Found> best;
      Fraction lambda{options_.threshold->millionths(), model_.unit};
      while (const std::optional<Found> better = best_above(lambda)) {
        best = better;
        lambda = {best->score,
                  best->bottom - best->top + best->right - best->left + *options_.length_offset};
      }
      if (!best) break;
      reported_.push_back(*best);
      const Matrix& matrix = *best->matrix;
      if (options_.mask == Mask::kPairs && list.size() < with_cigars.size())
        reported_.back().partners = partners_in(with_cigars[list.size()].cigar, best->left);
      if (options_.mask == Mask::kPairs && list.size() > with_cigars.size()) break;
      const auto [start, end] = forward_columns(matrix, best->left, best->right);
      list.push_back({matrix.target,
                      matrix.query,
                      matrix.strand,
                      best->top,
                      best->bottom,
                      start,
                      end,
                      model_.to_decimal(best->score),
                      {},
                      {}});
    }
    return list;
  }

 private:
  /// Its own inverse.
  static std::pair<int, int> forward_columns(const Matrix& matrix, int left, int right) {
    const int length = static_cast<int>(matrix.columns.size());
    return matrix.strand == Strand::kPlus ? std::pair(left, right)
                                          : std::pair(length - right, length - left);
  }

  void forbid_residues(const Matrix& matrix, int row, const Found& found,
                       std::vector<Permission>& permissions) const {
    const auto forbid = [&](std::size_t record, std::pair<int, int> stretch, bool in_target,
                            bool in_query) {
      if (in_target && record == matrix.target && stretch.first <= row && row < stretch.second) {
        std::fill(permissions.begin(), permissions.end(), kNothing);
      }
      if (in_query && record == matrix.query) {
        const auto [left, right] = forward_columns(matrix, stretch.first, stretch.second);
        std::fill(permissions.begin() + left, permissions.begin() + right, kNothing);
      }
    };
    const bool is_both = options_.mask == Mask::kResidues;
    forbid(found.matrix->target, {found.top, found.bottom}, options_.mask != Mask::kQuery,
           is_both && is_self_);
    forbid(found.matrix->query, forward_columns(*found.matrix, found.left, found.right),
           is_both && is_self_, options_.mask != Mask::kTarget);
  }

  void set_permissions(const Matrix& matrix, int row, std::vector<Permission>& permissions) const {
    permissions.assign(matrix.columns.size(), kAnything);
    for (const Found& found : reported_) {
      if (options_.mask != Mask::kBox && options_.mask != Mask::kPairs) {
        forbid_residues(matrix, row, found, permissions);
      } else if (found.matrix != &matrix || row < found.top || row >= found.bottom) {
        continue;
      } else if (options_.mask == Mask::kPairs) {
        const int partner =
            row - found.top < std::ssize(found.partners) ? found.partners[row - found.top] : -1;
        if (partner >= 0 && partner < std::ssize(permissions)) permissions[partner] = kGapsOnly;
      } else {
        std::fill(permissions.begin() + found.left, permissions.begin() + found.right, kGapsOnly);
      }
    }
    if (is_self_ && matrix.target == matrix.query) {
      const auto [left, right] = forward_columns(matrix, 0, row + 1);
      std::fill(permissions.begin() + left, permissions.begin() + right, kNothing);
    }
  }

  std::optional<Found> best_above(Fraction lambda) const {
    std::optional<Found> best;
    Wide best_value = Wide{lambda.numerator} * *options_.length_offset;
    const Wide largest =
        std::max({model_.best_pair(), -model_.worst_pair(), model_.gap_open + model_.gap_extend});
    for (const Matrix& matrix : matrices_) {
      const bool fits =
          (largest * lambda.denominator + lambda.numerator) * (matrix.rows.size() + 4) < Wide{1}
                                                                                             << 60;
      const auto [value, found] = fits ? smith_waterman<std::int64_t>(matrix, lambda)
                                       : smith_waterman<Wide>(matrix, lambda);
      const bool wins_tie = best && value == best_value && best->matrix->query == matrix.query &&
                            best->matrix->strand == matrix.strand && found.right < best->right;
      if (value <= best_value && !wins_tie) continue;
      best_value = value;
      best = found;
      const Wide residues = found.bottom - found.top + found.right - found.left;
      best->score =
          static_cast<std::int64_t>((value + residues * lambda.numerator) / lambda.denominator);
    }
    return best;
  }

  template <class Score>
  std::pair<Wide, Found> smith_waterman(const Matrix& matrix, Fraction lambda) const {
    std::vector<Score> pairs;
    for (const std::int64_t score : model_.table)
      pairs.push_back(Score{score} * lambda.denominator - 2 * Score{lambda.numerator});
    const Score extend = Score{model_.gap_extend} * lambda.denominator + lambda.numerator;
    const Score open = Score{model_.gap_open} * lambda.denominator + extend;
    const auto gap_from = [=](const State<Score>& gap, const State<Score>& cell) {
      State<Score> longer = gap.score - extend > cell.score - open ? gap : cell;
      longer.score = std::max(gap.score - extend, cell.score - open);
      return longer;
    };
    const int width = static_cast<int>(matrix.columns.size());
    std::vector<State<Score>> above(width);
    std::vector<State<Score>> down(width);
    std::vector<Permission> permissions;
    Score best = 0;
    Found found{&matrix};
    for (int row = 0; row < std::ssize(matrix.rows); ++row) {
      set_permissions(matrix, row, permissions);
      const Score* const row_pairs = &pairs[matrix.rows[row] * model_.code_count];
      State<Score> diagonal;
      State<Score> left;
      State<Score> across;
      for (int column = 0; column < width; ++column) {
        down[column] = gap_from(down[column], above[column]);
        across = gap_from(across, left);
        if (area_of_) confine(matrix, row, column, permissions[column], down[column], across);
        State<Score> cell = diagonal.score > 0 ? diagonal : State<Score>{0, row, column};
        cell.score = permissions[column] == kAnything
                         ? std::max<Score>(cell.score + row_pairs[matrix.columns[column]], 0)
                         : 0;
        if (down[column].score > cell.score) cell = down[column];
        if (across.score > cell.score) cell = across;
        if (permissions[column] == kNothing) cell = down[column] = across = {};
        diagonal = above[column];
        left = above[column] = cell;
        if (cell.score > best || (cell.score == best && column + 1 < found.right)) {
          best = cell.score;
          found = {&matrix, cell.top, row + 1, cell.left, column + 1};
        }
      }
    }
    return {best, found};
  }

  /// Areas are whole diagonals, so only a gap can cross between them.
  template <class Score>
  void confine(const Matrix& matrix, int row, int column, Permission& permission,
               State<Score>& down, State<Score>& across) const {
    const auto area = [&](int y, int x) {
      return area_of_(matrix.target, matrix.query, matrix.strand, y, x);
    };
    const int own = area(row, column);
    if (own < 0) permission = kNothing;
    if (area(row - 1, column) != own) down = {};
    if (area(row, column - 1) != own) across = {};
  }

  const LocalOptions& options_;
  bool is_self_;
  const AreaOf& area_of_;
  detail::ScoreModel model_;
  std::vector<Matrix> matrices_;
  std::vector<Found> reported_;
};

}  // namespace

std::vector<Alignment> greedy_list(const Sequences& targets, const Sequences& queries,
                                   const LocalOptions& options, bool is_self,
                                   const AreaOf& area_of) {
  return Solver(targets, queries, options, is_self, area_of).solve();
}

std::vector<Alignment> entries_after(const std::vector<Alignment>& found, const Sequences& targets,
                                     const Sequences& queries, const LocalOptions& options,
                                     bool is_self) {
  const AreaOf no_areas;
  return Solver(targets, queries, options, is_self, no_areas).solve(found);
}

}  // namespace normalign::reference
