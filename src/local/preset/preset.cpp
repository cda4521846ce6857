#include "local/preset/preset.hpp"

#include <algorithm>
#include <cmath>

#include "core/builtin_matrices.hpp"
#include "local/preset/sample.hpp"
#include "local/preset/short_queries.hpp"
#include "local/settings.hpp"
#include "normalign/error.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

/// T times L. It is low, because a row this weak is kept only between neighbours.
constexpr double kCutoffNats = 10;
/// Without chains, how many rows chance may give.
constexpr double kUnchainedExpect = 0.01;

double mean_match(const ScoreModel& model) {
  double total = 0;
  for (const unsigned char base : {'A', 'C', 'G', 'T'})
    total += model.to_decimal(model.pair(model.code_of[base], model.code_of[base])).to_double();
  return total / 4;
}

Decimal to_two_digits(double value) {
  const double unit = std::max(std::pow(10.0, std::floor(std::log10(value)) - 1), 1e-6);
  return {std::round(value / unit) * unit};
}

void expand_genome(const Sequences& targets, const Sequences& queries, bool is_self,
                   LocalOptions& options, const Execution& execution) {
  Scoring& scoring = options.scoring;
  const ScoreModel given = make_score_model(scoring, Defaults::kNormalizedLocal, targets, queries);
  if (given.alphabet != Alphabet::kDna) throw UsageError("--preset genome: needs DNA, not protein");
  set_unless_given(options, "mask", "residues");
  set_unless_given(options, "synteny", "true");
  if (!options.exact && !options.fixed_bands) set_unless_given(options, "seed-mask", "auto");

  // A genome's likeness to itself says nothing about its duplications.
  const Sequences none;
  const FittedScores fitted =
      estimate_scores(targets, is_self ? none : queries, options.strand, execution);
  const bool fits_matrix =
      !scoring.matrix && !scoring.match && !scoring.mismatch && !options.fixed_bands;
  const double scale = fits_matrix ? 1 : std::max(mean_match(given), 0.01);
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
    options.expect = kUnchainedExpect;
    return;
  }
  options.threshold =
      to_two_digits(kCutoffNats * fitted.per_nat * scale /
                    static_cast<double>(std::max<std::int64_t>(*options.length_offset, 100)));
}

}  // namespace

LocalOptions expand_preset(const Sequences& targets, const Sequences& queries, bool is_self,
                           LocalOptions options, const Execution& execution) {
  if (!options.preset) return options;
  check_options(options);
  const Preset preset = *options.preset;
  options.preset.reset();
  switch (preset) {
    case Preset::kGenome: expand_genome(targets, queries, is_self, options, execution); break;
    case Preset::kShort: expand_short(targets, queries, options); break;
  }
  return options;
}

}  // namespace normalign::detail
