#include "local/rounds/spaced_search.hpp"

#include <algorithm>
#include <cmath>

#include "local/index/seed_mask.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {

SeedHarvest search_densely(const LocalProblem& problem, const Plan& plan, const Odds& odds,
                           const Stretches& rows, const Stretches& columns, Shard shard) {
  const bool is_auto = plan.seed_mask == SeedMask::kAuto;
  Stretches open_rows = unmarked_stretches(problem.target, rows, plan.seed_mask);
  // A hit needs the same word on both sides, so one side's mask does for both.
  if (is_auto) open_rows = complex_stretches(problem.target, open_rows);
  const Stretches open_columns = unmarked_stretches(problem.query, columns, plan.seed_mask);
  const auto height = static_cast<double>(total_length(open_rows));
  const auto width = static_cast<double>(total_length(open_columns));
  SeedHarvest harvest;
  if (height == 0 || width == 0) return harvest;

  WordPattern words = plan.dense_words(height, odds.chance_identity());
  const double most_words =
      most_dense_words(static_cast<double>(problem.target.size()), plan.is_map);
  while (height / words.sparsity > most_words) words.sparsity *= 2;
  const double cells_per_base = height * width / (height + width);
  AnchorRules rules{
      .odds = &odds,
      .lookup = {plan.dense_occurrences(height, words)},
      .least = std::max(
          evidence_for_one_in(Odds::kKarlinK * tuning::kBasesPerChanceAnchor * cells_per_base),
          kNat),
      .deepest = plan.is_map ? tuning::kDeepest : 0,
      .discounts_bias = is_auto || plan.keeps_chains};
  if (!plan.is_map) {
    const double cutoff = problem.threshold.to_double() *
                          static_cast<double>(problem.length_offset) * odds.per_unit();
    rules.least = std::lround(std::clamp(cutoff / 2, 1.0, static_cast<double>(rules.least)));
    rules.lookup.screens_flanks = cutoff > tuning::kFlankedEvidence;
  }
  for (; words.phase < (plan.is_map ? 1 : words.sparsity); ++words.phase) {
    const WordIndex index(problem.target.codes(), open_rows, words, problem.monitor);
    harvest.add(find_anchors(problem, index, open_columns, rules, "seeding", shard));
  }
  return harvest;
}

}  // namespace normalign::detail
