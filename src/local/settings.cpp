#include "local/settings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "local/chance/threshold.hpp"
#include "local/seeded/suffix_index.hpp"
#include "local/synteny/anchors.hpp"
#include "normalign/error.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kMostValue = std::numeric_limits<std::int32_t>::max();
/// Chance matches per residue of input that the default seed length allows.
constexpr double kChanceMatches = 2;
/// Chance matches per residue of input that may pass the flank test.
constexpr double kChancePasses = 0.0001;

/// Cells of the matrix for each residue of input.
double cells_per_residue(const Axis& target, const Axis& query) {
  const auto rows = static_cast<double>(target.known_bases());
  const auto columns = static_cast<double>(query.known_bases());
  return std::max(rows * columns / (rows + columns + 1), 1.0);
}

/// The rate at which the chance of a gapless score falls, per match; zero if it does not fall.
double karlin_lambda(double mismatch) {
  double low = 0;
  double high = std::log(4.0);
  for (int step = 0; step < 20; ++step) {
    const double middle = (low + high) / 2;
    (std::exp(middle) + 3 * std::exp(-middle * mismatch) < 4 ? low : high) = middle;
  }
  return low;
}

}  // namespace

double total_residues(const Sequences& sequences) {
  double total = 0;
  for (const Sequence& sequence : sequences) total += static_cast<double>(sequence.residues.size());
  return total;
}

void check_options(const LocalOptions& options) {
  check_ranges_of(options);
  if (options.expect && !(*options.expect > 0)) {
    throw UsageError("--expect: must be above 0");
  }
  if (options.expect && options.threshold) {
    throw UsageError("--expect chooses the threshold; give it or --threshold, not both");
  }
  if (options.per_query && options.synteny)
    throw UsageError("--synteny chains one list, and --per-query makes many; give one");
  if (options.exact && options.fixed_bands)
    throw UsageError("--exact and --fixed-bands are different searches; give one");
  if (options.fixed_bands && options.seed_mask != SeedMask::kNone)
    throw UsageError("--fixed-bands is the published heuristic, which has no --seed-mask");
}

Settings choose_settings(const LocalOptions& options, const ScoreModel& model, const Axis& target,
                         const Axis& query, bool is_self) {
  Settings settings;
  settings.length_offset =
      options.length_offset.value_or(default_cutoff(model.alphabet).length_offset);
  // Under --synteny a low threshold floods nothing: weak alignments need neighbours.
  ThresholdChoice choice = options.synteny && options.threshold
                               ? ThresholdChoice{*options.threshold, {}}
                               : choose_threshold(options, model, target, query, is_self);
  settings.threshold = choice.threshold;
  settings.threshold_warning = std::move(choice.warning);
  settings.keeps_bands = options.keep_bands;
  settings.is_per_query = options.per_query;
  settings.gives_evalues = options.expect.has_value();
  settings.lowers_threshold =
      options.best && !options.threshold && !options.expect && !options.synteny;
  settings.limit =
      options.max_alignments ? static_cast<std::size_t>(*options.max_alignments) : kNoLimit;
  if (options.best) settings.limit = std::min<std::size_t>(settings.limit, 1);
  settings.reported = settings.limit;
  if (options.synteny && settings.limit > 0) settings.limit = kNoLimit;
  if (model.alphabet == Alphabet::kDna && asks_for_spaced_seeds(options)) {
    const SpacedDefaults spaced = spaced_defaults(options, target);
    settings.kind = SearchKind::kSpaced;
    settings.follows_chains = follows_chains(options);
    settings.min_match = spaced.min_match;
    settings.band_width = options.band_width.value_or(64);
    settings.min_weight = options.min_weight.value_or(1);
    settings.max_occurrences = spaced.max_occurrences;
    return settings;
  }
  if (options.fixed_bands && !model.is_plain_dna()) {
    throw UsageError(
        "--fixed-bands: needs DNA scored by --match and --mismatch; protein and --matrix use the "
        "exact search");
  }
  if (options.exact || !model.is_plain_dna()) {
    settings.kind = SearchKind::kExact;
    return settings;
  }

  if (options.fixed_bands) {  // The paper's Tl = 15, w = 150 and Tb = 50.
    settings.kind = SearchKind::kFixedBands;
    settings.min_match = options.min_match.value_or(16);
    settings.band_width = options.band_width.value_or(150);
    settings.min_weight = options.min_weight.value_or(51);
  } else {
    const double natural =
        std::log(cells_per_residue(target, query) / kChanceMatches) / std::log(4.0);
    // A seed may be no longer than the shortest alignment that can pass.
    const double per_match =
        model.to_decimal(model.match).to_double() - 2 * settings.threshold.to_double();
    double shortest = settings.threshold.to_double() * static_cast<double>(settings.length_offset) /
                          std::max(per_match, 1e-6) +
                      1;
    // The weakest alignments that --expect lets pass seldom have a longer run of matches.
    if (options.expect) shortest = std::min(shortest, 7.0);
    settings.min_match = options.min_match.value_or(static_cast<std::int64_t>(
        std::max(std::min(std::ceil(natural), std::max(shortest, std::ceil(natural) - 2)), 1.0)));
    settings.band_width = options.band_width.value_or(64);
    settings.min_weight = options.min_weight.value_or(settings.min_match);
  }
  const std::int64_t by_chance = std::min(target.known_bases(), SuffixIndex::kBlockSize) >>
                                 (2 * std::min<std::int64_t>(settings.min_match, 30));
  settings.max_occurrences = options.max_occurrences.value_or(std::min(
      std::max<std::int64_t>(options.fixed_bands ? 4096 : 256, 64 * by_chance), kMostValue));
  return settings;
}

FlankTest choose_flank_test(const LocalProblem& problem) {
  const Weights weights(problem.model, problem.threshold);
  const auto match = static_cast<double>(weights.best_pair);
  const double mismatch = std::min(-static_cast<double>(weights.mismatch) / match, 64.0);
  const double cutoff = static_cast<double>(problem.cutoff(problem.threshold)) / match;
  const double lambda = karlin_lambda(mismatch);
  const double by_chance =
      lambda > 0
          ? std::log(0.3 * cells_per_residue(problem.target, problem.query) / kChancePasses) /
                lambda
          : 0;
  return {static_cast<int>(mismatch * FlankTest::kMatch),
          static_cast<int>(std::min({by_chance, cutoff / 2, 100.0}) * FlankTest::kMatch),
          lambda > 0 && by_chance < cutoff / 2};
}

}  // namespace normalign::detail
