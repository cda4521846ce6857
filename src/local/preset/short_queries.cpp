#include "local/preset/short_queries.hpp"

#include <algorithm>
#include <cmath>

#include "core/score_model.hpp"
#include "local/settings.hpp"
#include "normalign/error.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

/// Far longer than a query, so that it is placed whole rather than trimmed to its best part.
constexpr std::int64_t kShortLengthOffset = 1000;
/// In matches: 20 bases with one mismatch pass the least, and 20 exact ones the most.
constexpr double kLeastCutoff = 16;
constexpr double kMostCutoff = 19;
/// About one query in this many may get a place by chance.
constexpr double kQueriesPerChancePlace = 50;
/// Chance matches that the seed length allows in all, and for each query base if that is more.
constexpr double kChanceSeeds = 300'000;
constexpr double kChanceSeedsPerBase = 0.125;
constexpr double kShortestSeed = 7;
constexpr double kLongestSeed = 20;

double log4(double value) { return std::log2(std::max(value, 1.0)) / 2; }

}  // namespace

void expand_short(const Sequences& targets, const Sequences& queries, LocalOptions& options) {
  Scoring& scoring = options.scoring;
  if (!scoring.matrix) {
    const double match = scoring.match.value_or(1).to_double();
    scoring.match = match;
    if (!scoring.mismatch) scoring.mismatch = 2 * match;
  }

  const ScoreModel model = make_score_model(scoring, Defaults::kNormalizedLocal, targets, queries);
  if (model.alphabet != Alphabet::kDna) throw UsageError("--preset short: needs DNA, not protein");
  const double match = std::max(model.to_decimal(model.best_pair()).to_double(), 0.001);
  if (!scoring.gap_open) scoring.gap_open = 2 * match;
  if (!scoring.gap_extend) scoring.gap_extend = match;
  set_unless_given(options, "per-query", "true");

  const double rows = total_residues(targets);
  const double columns = 2 * total_residues(queries);
  if (!options.length_offset) options.length_offset = kShortLengthOffset;
  if (!options.threshold && !options.expect) {
    const double per_query = columns / std::max<double>(static_cast<double>(queries.size()), 1);
    const double cutoff = std::clamp(std::floor(log4(rows * per_query * kQueriesPerChancePlace)),
                                     kLeastCutoff, kMostCutoff);
    options.threshold =
        cutoff * match / static_cast<double>(std::max<std::int64_t>(*options.length_offset, 100));
  }
  if (!options.min_match && !options.exact && !scoring.matrix) {
    const double allowed = std::max(kChanceSeeds, kChanceSeedsPerBase * columns);
    options.min_match = static_cast<std::int64_t>(
        std::clamp(std::ceil(log4(rows * columns / allowed)), kShortestSeed, kLongestSeed));
  }
}

}  // namespace normalign::detail
