#include "reference.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>
#include <vector>

#include "core/cigar.hpp"
#include "core/score_model.hpp"

namespace normalign::global_test {
namespace {

constexpr std::int64_t kImpossible = std::numeric_limits<std::int64_t>::min() / 2;

struct Pair {
  Pair(const Sequence& target_sequence, const Sequence& query_sequence, const Scoring& scoring)
      : model(detail::make_score_model(scoring, detail::Defaults::kClassic, {&target_sequence, 1},
                                       {&query_sequence, 1})),
        target(detail::encode(target_sequence, model)),
        query(detail::encode(query_sequence, model)) {}

  [[nodiscard]] Op op(std::size_t i, std::size_t j) const {
    return model.identical(target.at(i), query.at(j)) ? Op::kMatch : Op::kMismatch;
  }
  [[nodiscard]] std::int64_t gap(Op op, Op neighbour) const {
    return -model.gap_extend - (op == neighbour ? 0 : model.gap_open);
  }
  [[nodiscard]] Expected expected(std::int64_t score, const std::vector<Op>& backwards) const {
    Cigar cigar;
    for (auto at = backwards.rbegin(); at != backwards.rend(); ++at) detail::append(cigar, *at);
    return {model.to_decimal(score), to_string(cigar)};
  }

  detail::ScoreModel model;
  detail::Codes target;
  detail::Codes query;
};

struct Enumeration {
  // NOLINTNEXTLINE(misc-no-recursion)
  void extend(std::size_t i, std::size_t j, std::int64_t score) {
    if (i == 0 && j == 0 && score > best_score) {
      best_score = score;
      best = path;
    }
    const Op after = path.empty() ? Op::kMatch : path.back();
    path.emplace_back();
    if (i > 0 && j > 0) {
      path.back() = pair.op(i - 1, j - 1);
      extend(i - 1, j - 1, score + pair.model.pair(pair.target[i - 1], pair.query[j - 1]));
    }
    path.back() = Op::kDeletion;
    if (i > 0) extend(i - 1, j, score + pair.gap(Op::kDeletion, after));
    path.back() = Op::kInsertion;
    if (j > 0) extend(i, j - 1, score + pair.gap(Op::kInsertion, after));
    path.pop_back();
  }

  Pair pair;
  std::vector<Op> path;
  std::vector<Op> best;
  std::int64_t best_score = kImpossible;
};

struct Cell {
  std::int64_t paired = kImpossible;
  std::int64_t deleted = kImpossible;
  std::int64_t inserted = kImpossible;

  [[nodiscard]] std::int64_t best() const { return std::max(paired, std::max(deleted, inserted)); }
};

std::vector<Cell> fill(const Pair& pair) {
  const std::size_t width = pair.query.size() + 1;
  const std::int64_t open = pair.model.gap_open;
  const std::int64_t extend = pair.model.gap_extend;
  std::vector<Cell> cells((pair.target.size() + 1) * width);
  cells[0].paired = 0;
  for (std::size_t i = 0; i <= pair.target.size(); ++i) {
    for (std::size_t j = 0; j < width; ++j) {
      Cell* cell = &cells[i * width + j];
      if (i > 0)
        cell->deleted = std::max((cell - width)->deleted, (cell - width)->best() - open) - extend;
      if (j > 0)
        cell->inserted = std::max((cell - 1)->inserted, (cell - 1)->best() - open) - extend;
      if (i > 0 && j > 0) {
        cell->paired =
            (cell - width - 1)->best() + pair.model.pair(pair.target[i - 1], pair.query[j - 1]);
      }
    }
  }
  return cells;
}

}  // namespace

Expected enumerate(const Sequence& target, const Sequence& query, const Scoring& scoring) {
  Enumeration all{Pair(target, query, scoring)};
  all.extend(target.residues.size(), query.residues.size(), 0);
  return all.pair.expected(all.best_score, all.best);
}

Expected gotoh(const Sequence& target, const Sequence& query, const Scoring& scoring) {
  const Pair pair(target, query, scoring);
  const std::vector<Cell> cells = fill(pair);
  std::vector<Op> path;
  Op op = Op::kMatch;
  for (std::size_t i = pair.target.size(), j = pair.query.size(); i > 0 || j > 0;) {
    Cell cell = cells[i * (pair.query.size() + 1) + j];
    if (op == Op::kDeletion) cell.deleted += pair.model.gap_open;
    if (op == Op::kInsertion) cell.inserted += pair.model.gap_open;
    op = cell.deleted == cell.best() ? Op::kDeletion : Op::kInsertion;
    if (cell.paired == cell.best()) op = pair.op(i - 1, j - 1);
    path.push_back(op);
    if (op != Op::kInsertion) --i;
    if (op != Op::kDeletion) --j;
  }
  return pair.expected(cells.back().best(), path);
}

Decimal rescore(const Cigar& cigar, const Sequence& target, const Sequence& query,
                const Scoring& scoring) {
  const Pair pair(target, query, scoring);
  std::int64_t score = 0;
  std::size_t i = 0;
  std::size_t j = 0;
  Op before = Op::kMatch;
  for (const CigarRun& run : cigar) {
    for (std::uint32_t k = 0; k < run.length; ++k, before = run.op) {
      if (run.op == Op::kDeletion || run.op == Op::kInsertion) {
        score += pair.gap(run.op, before);
        ++(run.op == Op::kDeletion ? i : j);
        continue;
      }
      if (run.op != pair.op(i, j)) throw std::logic_error("a pair is marked wrongly");
      score += pair.model.pair(pair.target[i++], pair.query[j++]);
    }
  }
  if (i != pair.target.size() || j != pair.query.size()) throw std::logic_error("not end to end");
  return pair.model.to_decimal(score);
}

Scoring dna_scores(double match, double mismatch, double gap_open, double gap_extend) {
  return {.match = match,
          .mismatch = mismatch,
          .gap_open = gap_open,
          .gap_extend = gap_extend,
          .alphabet = Alphabet::kDna};
}

Sequence Random::sequence(std::size_t length, std::string_view letters) {
  Sequence result{"random", std::string(length, ' ')};
  for (char& letter : result.residues) letter = letters[up_to(letters.size() - 1)];
  return result;
}

Sequence Random::relative(const Sequence& source, std::size_t spacing, std::string_view letters) {
  const std::string& from = source.residues;
  Sequence result{"relative", ""};
  for (std::size_t at = 0; at < from.size(); ++at) {
    if (up_to(spacing) > 0) {
      result.residues += from[at];
      continue;
    }
    const std::size_t gap =
        up_to(from.size() / (spacing + 1) / 8 + 2) == 0 ? up_to(from.size() / 8) : up_to(3);
    switch (up_to(5)) {
      case 0: at += gap; break;
      case 1: result.residues += sequence(gap, letters).residues; break;
      case 2: result.residues += from.substr(at, gap); break;
      default: result.residues += sequence(1, letters).residues;
    }
  }
  return result;
}

Scoring Random::scoring() {
  constexpr std::array<std::size_t, 8> kLargest = {1,  3,     6,           12,
                                                   45, 9'000, 700'000'000, 40'000'000'000};
  const std::size_t largest = kLargest[up_to(kLargest.size() - 1)];
  const auto score = [&] {
    return Decimal::from_millionths(up_to(5) == 0 ? 0 : static_cast<std::int64_t>(up_to(largest)));
  };
  Scoring result{score(), score(), score(), score(), {}, Alphabet::kDna};
  if (up_to(2) == 0) {
    SubstitutionMatrix& matrix = result.matrix.emplace(SubstitutionMatrix{"random", "ACGTN", {}});
    const bool favours_identity = up_to(2) > 0;
    for (int cell = 0; cell < 25; ++cell) {
      const bool is_reward = favours_identity ? cell % 6 == 0 : up_to(2) == 0;
      matrix.scores.push_back(
          Decimal::from_millionths(score().millionths() * (is_reward ? 1 : -1)));
    }
  }
  return result;
}

}  // namespace normalign::global_test
