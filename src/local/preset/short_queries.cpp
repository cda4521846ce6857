#include "local/preset/short_queries.hpp"

#include <algorithm>
#include <cmath>

#include "core/score_model.hpp"
#include "local/plan/plan.hpp"
#include "local/plan/refusals.hpp"
#include "local/problem/tuning.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

double log4(double value) { return std::log2(std::max(value, 1.0)) / 2; }

}  // namespace

bool is_degenerate(const Sequence& query) {
  const std::string& letters = query.residues;
  if (letters.find_first_of("RYSWKMBDHVryswkmbdhv") != std::string::npos) return true;
  const auto unknown = static_cast<std::size_t>(
      std::ranges::count_if(letters, [](char c) { return (c | 32) == 'n'; }));
  return unknown > 0 && letters.size() <= tuning::kLongestPrimer && 4 * unknown <= letters.size();
}

void expand_short(const Sequences& targets, const Sequences& queries, LocalOptions& options) {
  Scoring& scoring = options.scoring;
  if (!scoring.matrix) {
    const double match = scoring.match.value_or(1).to_double();
    scoring.match = match;
    if (!scoring.mismatch) scoring.mismatch = 2 * match;
  }

  const ScoreModel model = make_score_model(scoring, Defaults::kNormalizedLocal, targets, queries);
  check_preset(options, model.alphabet);
  const double match = std::max(model.to_decimal(model.best_pair()).to_double(), 0.001);
  if (!scoring.gap_open) scoring.gap_open = 2 * match;
  if (!scoring.gap_extend) scoring.gap_extend = match;
  set_unless_given(options, "per-query", "true");
  set_unless_given(options, "mapping-quality", "true");
  if (options.per_query && !options.synteny && !scoring.matrix &&
      std::ranges::any_of(queries, is_degenerate))
    set_unless_given(options, "degenerate", "true");

  const auto rows = static_cast<double>(total_residues(targets));
  if (!options.length_offset) options.length_offset = tuning::kShortLengthOffset;
  if (!options.threshold && !options.expect) {
    constexpr double kPrimerColumns = 40;  // Both strands of the shortest query.
    const double cutoff =
        std::clamp(std::floor(log4(rows * kPrimerColumns * tuning::kQueriesPerChancePlace)),
                   tuning::kLeastCutoff, tuning::kMostCutoff);
    options.threshold =
        cutoff * match / static_cast<double>(std::max<std::int64_t>(*options.length_offset, 100));
  }
  if (!options.min_match && !options.exact && !scoring.matrix) {
    options.min_match =
        static_cast<std::int64_t>(std::clamp(std::ceil(log4(rows / tuning::kChanceMatchesOfWord)),
                                             tuning::kShortestSeed, tuning::kLongestSeed));
  }
}

}  // namespace normalign::detail
