#include "local/region/guide_pieces.hpp"

#include <algorithm>
#include <utility>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

constexpr Position kPieceRows = Position{1} << 16;

void add_pieces(const AnchorChain& chain, std::vector<GuidePiece>& pieces) {
  pieces.emplace_back();
  for (std::size_t k = 0; k < chain.size(); ++k) {
    Anchor rest = chain[k];
    // A cut lies well clear of the neighbours, where the path is in no doubt.
    const Position first =
        rest.row + (k > 0 ? tuning::kOvershoot + overlap_of(chain[k - 1], rest) : 1);
    const Position last =
        rest.end_row() -
        (k + 1 < chain.size() ? tuning::kOvershoot + overlap_of(rest, chain[k + 1]) : 1);
    while (true) {
      AnchorChain& anchors = pieces.back().anchors;
      const Position due = (anchors.empty() ? rest.row : anchors.front().row) + kPieceRows;
      const Position cut = due > first ? due : (first + last) / 2;
      if (cut < first || cut >= last) break;
      anchors.push_back(rest.part(rest.row, cut));
      pieces.back().is_cut_after = true;
      pieces.push_back({{}, true});
      rest = rest.part(cut, rest.end_row());
    }
    pieces.back().anchors.push_back(rest);
  }
}

AnchorChain without_poor_stretches(const LocalProblem& problem, const Odds& odds,
                                   const AnchorChain& chain) {
  const Code* const target = problem.target.codes();
  const Code* const query = problem.query.codes();
  const auto match = static_cast<Evidence>(odds.mean_match());
  AnchorChain kept;
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const Anchor& anchor = chain[k];
    const Evidence charge = anchor.score / anchor.length / 2;  // For each pair.
    const Evidence per_match = match - charge;
    const Position end =
        anchor.end_row() - 1 - (k + 1 < chain.size() ? overlap_of(anchor, chain[k + 1]) : 0);
    Position top = anchor.row;
    Position row = top + 1 + (k > 0 ? overlap_of(chain[k - 1], anchor) : 0);
    Stretch poor{row, row};  // From the last peak of the evidence to its lowest point since.
    Evidence fall = 0;
    Evidence deepest = 0;
    for (; row < end; ++row) {
      const Position run = matching_run(target + row, query + row + anchor.diagonal(), end - row);
      row += run;
      fall -= run * per_match;
      if (fall <= std::max<Evidence>(deepest - 2 * tuning::kPoorStretch, 0) || row == end) {
        if (deepest >= tuning::kPoorStretch)
          kept.push_back(anchor.part(std::exchange(top, poor.to), poor.from));
        poor.from = row;
        fall = deepest = 0;
      }
      fall += charge + 3 * match / 2;
      if (fall > deepest) poor.to = row + 1;
      deepest = std::max(deepest, fall);
    }
    kept.push_back(anchor.part(top, anchor.end_row()));
  }
  return kept;
}

}  // namespace normalign::detail
