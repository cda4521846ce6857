#include "suboptimal/trace.hpp"

#include <cctype>
#include <numeric>
#include <optional>
#include <string>

#include "normalign/error.hpp"
#include "normalign/global.hpp"
#include "suboptimal/path_matrix.hpp"

namespace normalign::detail::suboptimal {
namespace {

bool is_gap(char letter) { return letter == '-' || letter == '.'; }

std::string bare_letters(std::string_view text, Alphabet alphabet) {
  std::string letters;
  for (const char given : text) {
    if (is_gap(given)) continue;
    const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(given)));
    letters += alphabet == Alphabet::kDna && letter == 'U' ? 'T' : letter;
  }
  return letters;
}

/// How many residues of the sequence come before the row.
std::int64_t place_row(const std::string& row, const Sequence& sequence, Alphabet alphabet,
                       const std::string& role) {
  const std::string part = bare_letters(row, alphabet);
  const std::string whole = bare_letters(sequence.residues, alphabet);
  const std::size_t start = whole.find(part);
  const std::string subject = "the " + role + " row of the initial alignment ";
  if (start == std::string::npos) {
    throw InputError(subject + "is not '" + sequence.name + "' or a stretch of it");
  }
  if (!part.empty() && whole.find(part, start + 1) != std::string::npos) {
    throw InputError(subject + "occurs more than once in '" + sequence.name +
                     "'; add flanking residues, aligned to gaps, to say where");
  }
  return static_cast<std::int64_t>(start);
}

std::optional<Alignment> best_local(const NearOptimalProblem& problem, const Execution& execution) {
  Monitor monitor(execution);
  const PathMatrix matrix(problem, true, monitor);
  return PathWalker(problem, matrix, matrix.ends()).next();
}

}  // namespace

std::vector<Node> pairs_of(const AlignedRows& rows, const Sequence& target, const Sequence& query,
                           Alphabet alphabet) {
  if (rows.target.size() != rows.query.size()) {
    throw InputError("the rows of the initial alignment differ in length: " +
                     std::to_string(rows.target.size()) + " and " +
                     std::to_string(rows.query.size()));
  }
  Node node{place_row(rows.target, target, alphabet, "target"),
            place_row(rows.query, query, alphabet, "query"), kPair};
  std::vector<Node> pairs;
  for (std::size_t column = 0; column < rows.target.size(); ++column) {
    const bool in_target = !is_gap(rows.target[column]);
    const bool in_query = !is_gap(rows.query[column]);
    if (in_target) ++node.i;
    if (in_query) ++node.j;
    if (in_target && in_query) pairs.push_back(node);
  }
  return pairs;
}

Trace::Trace(const NearOptimalProblem& problem, const std::vector<Node>& pairs,
             std::int64_t max_distance)
    : partner_(problem.last_i() + 1),
      pairs_by_i_(problem.last_i() + 1),
      max_distance_(std::min<std::int64_t>(
          max_distance, std::ssize(pairs) + std::min(problem.last_i(), problem.last_j()))) {
  for (const Node& pair : pairs) {
    partner_[pair.i] = pair.j;
    pairs_by_i_[pair.i] = 1;
  }
  std::partial_sum(pairs_by_i_.begin(), pairs_by_i_.end(), pairs_by_i_.begin());

  // An alignment through a cell lacks each initial pair that has one residue before the cell and
  // one after it.
  for (const std::int64_t before : pairs_by_i_) {
    const std::int64_t fewest = before - max_distance_;
    const std::int64_t most = before + max_distance_;
    spans_.push_back({fewest > 0 ? pairs[fewest - 1].j : 0,
                      most < std::ssize(pairs) ? pairs[most].j : problem.last_j() + 1});
  }
}

std::int64_t Trace::widest_span() const {
  std::int64_t widest = 0;
  for (const Span& span : spans_) widest = std::max(widest, span.size());
  return widest;
}

Trace initial_trace(const NearOptimalProblem& problem, const Sequence& target,
                    const Sequence& query, const SuboptOptions& options,
                    const Execution& execution) {
  std::vector<Node> pairs;
  if (options.initial) {
    pairs = pairs_of(*options.initial, target, query, problem.model().alphabet);
  } else if (const std::optional<Alignment> optimal =
                 options.local ? best_local(problem, execution)
                               : global(target, query, {options.scoring}, execution).alignment) {
    pairs = problem.nodes(*optimal);
    std::erase_if(pairs, [](const Node& node) { return node.column != kPair; });
  }
  return {problem, pairs, options.max_distance};
}

}  // namespace normalign::detail::suboptimal
