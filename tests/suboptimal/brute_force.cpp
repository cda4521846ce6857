#include "suboptimal/brute_force.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cctype>
#include <ostream>

namespace normalign::brute_force {
namespace {

struct Place {
  int i = 0;
  int j = 0;
};

/// Adds a pair (any `op` but I and D) or a gap column.
void extend(const Case& given, Path& path, Place& place, char op) {
  const Scoring& scoring = given.scoring;
  std::int64_t score = 0;
  if (op == 'I' || op == 'D') {
    ++(op == 'D' ? place.i : place.j);
    score = -scoring.gap_extend.value().millionths();
    if (path.ops.empty() || path.ops.back() != op) score -= scoring.gap_open.value().millionths();
  } else {
    const auto a = static_cast<char>(std::toupper(given.target.residues.at(place.i)));
    const auto b = static_cast<char>(std::toupper(given.query.residues.at(place.j)));
    op = a == b && a != 'N' ? '=' : 'X';
    if (const auto& matrix = scoring.matrix) {
      const std::string& letters = matrix->letters;
      score = matrix->scores[letters.find(a) * letters.size() + letters.find(b)].millionths();
    } else {
      score =
          op == '=' ? scoring.match.value().millionths() : -scoring.mismatch.value().millionths();
    }
    path.pairs.emplace(place.i++, place.j++);
  }
  path.ops += op;
  path.column_scores.push_back(score);
  path.score += score;
}

// NOLINTNEXTLINE(misc-no-recursion)
void enumerate(const Case& given, bool local, Path& path, Place place, std::vector<Path>& paths) {
  const bool more_target = place.i < std::ssize(given.target.residues);
  const bool more_query = place.j < std::ssize(given.query.residues);
  const bool after_pair = path.ops.ends_with('=') || path.ops.ends_with('X');
  if (local ? after_pair : !more_target && !more_query) paths.push_back(path);
  for (const char op : {'M', 'D', 'I'}) {
    if ((op != 'I' && !more_target) || (op != 'D' && !more_query)) continue;
    if (local && path.ops.empty() && op != 'M') continue;
    Place next = place;
    extend(given, path, next, op);
    enumerate(given, local, path, next, paths);
    path.score -= path.column_scores.back();
    path.column_scores.pop_back();
    path.ops.pop_back();
    path.pairs.erase({place.i, place.j});
  }
}

}  // namespace

std::string Path::key() const {
  return std::to_string(target_start) + "," + std::to_string(query_start) + ":" + ops;
}

std::vector<Path> Case::global_paths() const {
  std::vector<Path> paths;
  Path path;
  enumerate(*this, false, path, {}, paths);
  return paths;
}

std::vector<Path> Case::local_paths() const {
  std::vector<Path> paths;
  for (int i = 0; i < std::ssize(target.residues); ++i) {
    for (int j = 0; j < std::ssize(query.residues); ++j) {
      Path path{i, j};
      enumerate(*this, true, path, {i, j}, paths);
    }
  }
  return paths;
}

Path Case::checked(const Alignment& alignment) const {
  Place place{static_cast<int>(alignment.target_start - target.residues_before),
              static_cast<int>(alignment.query_start - query.residues_before)};
  Path path{place.i, place.j};
  std::string ops;
  for (const CigarRun& run : alignment.cigar) ops.append(run.length, static_cast<char>(run.op));
  for (const char op : ops) extend(*this, path, place, op);
  EXPECT_EQ(ops, path.ops);
  EXPECT_EQ(alignment.score.millionths(), path.score);
  EXPECT_EQ(alignment.target_end, target.residues_before + place.i);
  EXPECT_EQ(alignment.query_end, query.residues_before + place.j);
  return path;
}

AlignedRows Case::rows_of(const Path& path) const {
  AlignedRows rows;
  Place place{path.target_start, path.query_start};
  for (const char op : path.ops) {
    rows.target += op == 'I' ? '-' : target.residues[place.i++];
    rows.query += op == 'D' ? '-' : query.residues[place.j++];
  }
  return rows;
}

std::ostream& operator<<(std::ostream& out, const Case& given) {
  const Scoring& scoring = given.scoring;
  out << "'" << given.target.residues << "' against '" << given.query.residues << "' at ";
  for (const auto& score :
       {scoring.match, scoring.mismatch, scoring.gap_open, scoring.gap_extend}) {
    out << (score ? score->to_string() : "-") << " ";
  }
  return out << (scoring.matrix ? scoring.matrix->name : "");
}

std::string Random::letters(const std::string& alphabet, int length) {
  std::string text;
  for (int index = 0; index < length; ++index) text += alphabet[below(alphabet.size())];
  return text;
}

Case Random::tiny_case(int longest) {
  Case given;
  Scoring& scoring = given.scoring;
  scoring.gap_open = pick<double>({0, 0, 0, 1, 2, 0.5, 5});
  scoring.gap_extend = pick<double>({0, 1, 1, 1, 2, 0.25});
  std::string alphabet = "AWLIDE";
  scoring.alphabet = Alphabet::kProtein;
  const int kind = below(6);
  if (kind == 0) {
    static const SubstitutionMatrix blosum = load_matrix("BLOSUM62");
    scoring.matrix = blosum;
  } else if (kind == 1) {
    alphabet = "PQR";
    SubstitutionMatrix matrix{"random", alphabet};
    for (int cell = 0; cell < 9; ++cell) matrix.scores.emplace_back(below(7) - 3);
    scoring.matrix = matrix;
  } else {
    alphabet = pick<std::string>({"A", "AC", "AC", "ACGT", "AacN"});
    scoring.alphabet = Alphabet::kDna;
    scoring.match = pick<double>({0, 1, 1, 2, 2, 1.5});
    scoring.mismatch = pick<double>({0, 1, 1, 2, 3, 0.75});
  }
  for (Sequence* sequence : {&given.target, &given.query}) {
    // Favours the longer lengths, where there is more to get wrong.
    const int first_draw = below(longest + 1);
    sequence->residues = letters(alphabet, std::max(first_draw, below(longest + 1)));
    sequence->residues_before = pick<int>({0, 0, 7});
  }
  return given;
}

Case dna_case(const std::string& target, const std::string& query, double match, double mismatch,
              double open, double extend) {
  return {{"t", target}, {"q", query}, {match, mismatch, open, extend}};
}

std::int64_t best_score(const std::vector<Path>& paths) {
  std::int64_t best = paths.at(0).score;
  for (const Path& path : paths) best = std::max(best, path.score);
  return best;
}

int distance(const Pairs& a, const Pairs& b) {
  const auto shared =
      std::count_if(a.begin(), a.end(), [&](const auto& pair) { return b.contains(pair); });
  return static_cast<int>(std::ssize(a) + std::ssize(b) - 2 * shared);
}

}  // namespace normalign::brute_force
