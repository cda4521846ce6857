#include "local/search/degenerate.hpp"

#include <string_view>
#include <utility>

#include "core/cigar.hpp"
#include "core/letters.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// Each stands for the bases whose bits are set in its place, counted from 1.
constexpr std::string_view kBaseCodes = "ACMGRSVTWYHKDBN";

bool stands_for(char code, char base) {
  const auto bits = [](char letter) { return kBaseCodes.find(letter == 'U' ? 'T' : letter) + 1; };
  return std::string_view("ACGTU").find(base) != std::string_view::npos &&
         (bits(code) & bits(base)) != 0;
}

}  // namespace

LocalOptions with_degenerate_scores(LocalOptions options, const ScoreModel& model,
                                    bool is_unknown_n) {
  SubstitutionMatrix matrix{"degenerate", std::string(kBaseCodes), {}};
  for (const char base : kBaseCodes) {
    for (const char code : kBaseCodes) {
      const bool matches = stands_for(code, base) && !(is_unknown_n && code == 'N');
      matrix.scores.push_back(model.to_decimal(matches ? model.match : -model.mismatch));
    }
  }
  Scoring& scoring = options.scoring;
  scoring = {{},
             {},
             model.to_decimal(model.gap_open),
             model.to_decimal(model.gap_extend),
             std::move(matrix),
             scoring.alphabet,
             scoring.soft_mask};
  return options;
}

void mark_degenerate_matches(Alignment& alignment, const Sequence& target, const Sequence& query) {
  const AlignedRows rows = aligned_rows(alignment, target, query);
  const bool is_unknown_n = query.residues.size() > tuning::kLongestPrimer;
  std::size_t column = 0;
  for (const CigarRun& run : std::exchange(alignment.cigar, {})) {
    for (const std::size_t end = column + run.length; column < end; ++column) {
      const char code = to_upper(rows.query[column]);
      const char base = to_upper(rows.target[column]);
      const bool matches = run.op == Op::kMismatch && code != base &&
                           !(is_unknown_n && code == 'N') && stands_for(code, base);
      append(alignment.cigar, matches ? Op::kMatch : run.op);
    }
  }
}

}  // namespace normalign::detail
