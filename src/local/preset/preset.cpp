#include "local/preset/preset.hpp"

#include <algorithm>
#include <cmath>

#include "core/builtin_matrices.hpp"
#include "local/plan/memory_need.hpp"
#include "local/plan/refusals.hpp"
#include "local/preset/sample.hpp"
#include "local/preset/short_queries.hpp"
#include "local/problem/tuning.hpp"
#include "options/tables.hpp"
#include "runtime/memory.hpp"

namespace normalign::detail {
namespace {

double mean_match(const ScoreModel& model) {
  return std::max(model.to_decimal(model.four_matches()).to_double() / 4, 0.01);
}

Decimal to_two_digits(double value) {
  const double unit = std::max(std::pow(10.0, std::floor(std::log10(value)) - 1), 1e-6);
  return {std::round(value / unit) * unit};
}

void expand_genome(const Sequences& targets, const Sequences& queries, bool is_self,
                   LocalOptions& options, SharedWork& shared, const Execution& execution) {
  Scoring& scoring = options.scoring;
  const ScoreModel given = make_score_model(scoring, Defaults::kNormalizedLocal, targets, queries);
  check_preset(options, given.alphabet);
  set_unless_given(options, "mask", "residues");
  set_unless_given(options, "synteny", "true");
  set_unless_given(options, "mapping-quality", "true");
  if (!options.exact && !options.fixed_bands) set_unless_given(options, "seed-mask", "auto");

  if (!shared.changes)  // The sample needs the index already.
    require_memory(memory_need(options, given, targets, queries, is_self), "this local search");
  // A genome's likeness to itself says nothing about its duplications.
  const Sequences none;
  const FittedScores fitted =
      estimate_scores(targets, is_self ? none : queries, options, shared, execution);
  const bool fits_matrix =
      !scoring.matrix && !scoring.match && !scoring.mismatch && !options.fixed_bands;
  const double scale = fits_matrix ? 1 : mean_match(given);
  const auto scaled = [&](Decimal score) {
    return fits_matrix ? score : to_two_digits(score.to_double() * scale);
  };
  if (!scoring.gap_open) scoring.gap_open = scaled(fitted.gap_open);
  if (!scoring.gap_extend) scoring.gap_extend = scaled(fitted.gap_extend);
  // Pairing two Ns is cheaper than leaving both in gaps.
  if (fits_matrix) scoring.matrix = base_matrix(fitted.pairs, -scoring.gap_extend->to_double());
  if (!options.length_offset) options.length_offset = fitted.length_offset;
  if (options.threshold || options.expect) return;
  if (!options.synteny) {
    options.expect = tuning::kUnchainedExpect;
    return;
  }
  options.threshold =
      to_two_digits(tuning::kCutoffNats * fitted.per_nat * scale /
                    static_cast<double>(std::max<std::int64_t>(*options.length_offset, 100)));
}

void expand_duplications(const Sequences& targets, const Sequences& queries,
                         LocalOptions& options) {
  Scoring& scoring = options.scoring;
  if (!scoring.matrix) {
    if (!scoring.match) scoring.match = 1;
    if (!scoring.mismatch)
      scoring.mismatch = tuning::kDuplicationMismatch * scoring.match->to_double();
  }
  const ScoreModel given = make_score_model(scoring, Defaults::kNormalizedLocal, targets, queries);
  check_preset(options, given.alphabet);
  const double match = mean_match(given);
  if (!scoring.gap_open) scoring.gap_open = tuning::kDuplicationMismatch * match;
  if (!scoring.gap_extend) scoring.gap_extend = match;
  if (!options.min_length) options.min_length = tuning::kDuplicationLength;
  if (!options.min_identity) options.min_identity = tuning::kDuplicationIdentity;
  set_unless_given(options, "trim-to-identity", "true");
  if (!options.per_query) set_unless_given(options, "synteny", "true");
  const auto length = static_cast<double>(std::max<std::int64_t>(*options.min_length, 30));
  if (!options.length_offset)
    options.length_offset =
        std::min<std::int64_t>(tuning::kDuplicationOffset * std::llround(length), 1'000'000'000);
  if (options.threshold || options.expect) return;
  // What the poorest pair of copies scores, if each difference is as dear as any.
  const double changed = 1 - options.min_identity->to_double();
  const double dearest = std::max(-given.to_decimal(given.worst_pair()).to_double(),
                                  scoring.gap_open->to_double() + scoring.gap_extend->to_double());
  const double per_column = std::max((1 - changed) * match - changed * dearest, 0.1 * match);
  options.threshold = to_two_digits(0.9 * per_column * length /
                                    (2 * length + static_cast<double>(*options.length_offset)));
}

}  // namespace

LocalOptions expand_preset(const Sequences& targets, const Sequences& queries, bool is_self,
                           LocalOptions options, SharedWork& shared, const Execution& execution) {
  if (!options.preset) return options;
  check_options(options);
  switch (*options.preset) {
    case Preset::kGenome:
      expand_genome(targets, queries, is_self, options, shared, execution);
      break;
    case Preset::kShort: expand_short(targets, queries, options); break;
    case Preset::kDuplications: expand_duplications(targets, queries, options); break;
  }
  options.preset.reset();
  return options;
}

}  // namespace normalign::detail
