#include <algorithm>
#include <cctype>

#include "normalign/cooptimal.hpp"
#include "suboptimal/problem.hpp"

namespace normalign {
namespace {

using detail::suboptimal::NearOptimalProblem;
using detail::suboptimal::Node;

/// Shorter runs are left alone. A run of just this length is trusted; a longer one is not.
constexpr std::int64_t kShortestRun = 3;
constexpr int kMixedColumn = -1;

/// The code of the one letter in a column.
int letter_of(const NearOptimalProblem& problem, const Node& node) {
  if (node.column == detail::suboptimal::kInsertion) return problem.query()[node.j - 1];
  if (node.column == detail::suboptimal::kDeletion || problem.is_identical_pair(node)) {
    return problem.target()[node.i - 1];
  }
  return kMixedColumn;
}

HomopolymerEdit edit_of(const Sequence& sequence, bool in_query, std::int64_t start,
                        std::int64_t old_length, std::int64_t new_length) {
  const auto letter = static_cast<unsigned char>(sequence.residues[start]);
  return {in_query, sequence.residues_before + start, static_cast<char>(std::toupper(letter)),
          old_length, new_length};
}

}  // namespace

EditedPair edit_homopolymers(const Sequence& target, const Sequence& query,
                             const CooptimalOptions& options, const Execution& execution) {
  EditedPair result{target, query, {}};
  const std::optional<Alignment> alignment = cooptimal(target, query, options, execution);
  if (!alignment) return result;

  const NearOptimalProblem problem(target, query, options.scoring);
  const std::vector<Node> nodes = problem.nodes(*alignment);
  for (auto first = nodes.begin(), end = first; first != nodes.end(); first = end) {
    const int letter = letter_of(problem, *first);
    end = std::find_if(first, nodes.end(),
                       [&](const Node& node) { return letter_of(problem, node) != letter; });
    const bool has_pair =
        std::any_of(first, end, [&](const Node& node) { return problem.is_identical_pair(node); });
    const std::int64_t in_target = (end - 1)->i - first->previous_i();
    const std::int64_t in_query = (end - 1)->j - first->previous_j();
    const auto [shorter, longer] = std::minmax(in_target, in_query);
    if (!has_pair || shorter == longer || longer < kShortestRun) continue;

    const std::int64_t length = longer == kShortestRun ? longer : shorter;
    result.edits.push_back(in_target != length
                               ? edit_of(target, false, first->previous_i(), in_target, length)
                               : edit_of(query, true, first->previous_j(), in_query, length));
  }

  // Last first, so that the positions of the others hold.
  for (auto edit = result.edits.rbegin(); edit != result.edits.rend(); ++edit) {
    Sequence& sequence = edit->in_query ? result.query : result.target;
    const std::int64_t kept_end =
        edit->start - sequence.residues_before + std::min(edit->old_length, edit->new_length);
    if (edit->new_length < edit->old_length) {
      sequence.residues.erase(kept_end, edit->old_length - edit->new_length);
    } else {
      sequence.residues.insert(kept_end, edit->new_length - edit->old_length,
                               sequence.residues[kept_end - 1]);
    }
  }
  return result;
}

}  // namespace normalign
