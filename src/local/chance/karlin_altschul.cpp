#include "local/chance/karlin_altschul.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

namespace normalign::detail {
namespace {

// Gaps have no exact theory, but their effect follows one number closely: x, the summed weight
// exp(-lambda * cost) of all gaps, over the cube root of the relative entropy. They multiply lambda
// by 1 - x (0.63 + 0.45 x) and K by exp(-5.1 x). The constants are fitted to the known gapped
// parameters of the BLOSUM, PAM and BLASTN scores; bench/chance.py checks them on shuffles.
constexpr double kLambdaLoss = 0.63;
constexpr double kLambdaLossGrowth = 0.45;
constexpr double kLogKLoss = 5.1;
/// The end of the fitted range. Not far beyond it, chance scores grow in proportion to length.
constexpr double kMostGapWeight = 0.5;
/// Below this many nats a pair, the same is true without gaps, for sequences of any real length.
constexpr double kLeastEntropy = 0.005;

}  // namespace

RandomScores::RandomScores(const ScoreModel& model, std::span<const std::int64_t> target_counts,
                           std::span<const std::int64_t> query_counts)
    : gap_open_(model.to_decimal(model.gap_open).to_double()),
      gap_extend_(model.to_decimal(model.gap_extend).to_double()) {
  std::map<std::int64_t, double> pairs_by_score;
  double all_pairs = 0;
  for (int row = 0; row < model.code_count; ++row) {
    for (int column = 0; column < model.code_count; ++column) {
      const double pairs =
          static_cast<double>(target_counts[row]) * static_cast<double>(query_counts[column]);
      if (pairs == 0 || model.is_ambiguous[row] || model.is_ambiguous[column]) continue;
      pairs_by_score[model.pair(static_cast<Code>(row), static_cast<Code>(column))] += pairs;
      all_pairs += pairs;
    }
  }
  for (const auto& [score, pairs] : pairs_by_score) {
    outcomes_.push_back({model.to_decimal(score).to_double(), pairs / all_pairs});
    best_ = std::max(best_, outcomes_.back().score);
  }
}

Tilt RandomScores::tilt(double theta, double threshold) const {
  // Scores are taken from the best, so that nothing overflows.
  double total = 0;
  double first = 0;
  double second = 0;
  for (const auto& [score, probability] : outcomes_) {
    const double shortfall = score - best_;
    const double weight = probability * std::exp(theta * shortfall);
    total += weight;
    first += weight * shortfall;
    second += weight * shortfall * shortfall;
  }
  const double top = best_ - 2 * threshold;
  const double mean = first / total;
  return {std::log(total) + theta * top, mean + top, std::max(second / total - mean * mean, 0.0)};
}

/// The positive root of the log moment, which is convex: Newton's method descends on it from where
/// the best score alone would put it.
double RandomScores::gapless_lambda(double threshold) const {
  double lambda = -std::log(outcomes_.back().probability) / (best_ - 2 * threshold);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Tilt at = tilt(lambda, threshold);
    const double step = at.log_moment / at.mean;
    lambda -= step;
    if (step < 1e-10 * lambda) break;
  }
  return lambda;
}

/// K = exp(-2 sigma) / H, where Spitzer's series sigma is the mean of -ln |1 - E exp(z * score)|
/// over z = (1 + i tan u) lambda / 2. For whole-number scores this K smooths out the law's steps.
double RandomScores::gapless_log_k(double threshold, double lambda, double entropy) const {
  constexpr int kAngles = 48;
  double sigma = 0;
  for (int angle = 0; angle < kAngles; ++angle) {
    const double slope = std::tan((angle + 0.5) * std::numbers::pi / (2 * kAngles));
    std::complex<double> moment;
    for (const auto& [score, probability] : outcomes_) {
      const double exponent = lambda / 2 * (score - 2 * threshold);
      moment += std::polar(probability * std::exp(exponent), slope * exponent);
    }
    sigma -= std::log(std::abs(1.0 - moment)) / kAngles;
  }
  return -2 * sigma - std::log(entropy);
}

std::optional<TailLaw> RandomScores::tail_law(double threshold) const {
  if (tilt(0, threshold).mean >= 0) return std::nullopt;
  const double lambda = gapless_lambda(threshold);
  const double entropy = lambda * tilt(lambda, threshold).mean;
  const double extension = lambda * (gap_extend_ + threshold);
  if (entropy < kLeastEntropy || extension <= 0) return std::nullopt;
  const double gap_weight =
      2 * std::exp(-lambda * gap_open_) / std::expm1(extension) / std::cbrt(entropy);
  if (gap_weight > kMostGapWeight) return std::nullopt;

  TailLaw law;
  law.lambda = lambda * (1 - gap_weight * (kLambdaLoss + kLambdaLossGrowth * gap_weight));
  law.gapless_lambda = lambda;
  law.gapless_log_k = gapless_log_k(threshold, lambda, entropy);
  law.log_k = law.gapless_log_k - kLogKLoss * gap_weight;
  law.gap_bonus = -tilt(law.lambda, threshold).log_moment / law.lambda;
  return law;
}

Excursions RandomScores::excursions(double threshold, double least_score, double most_pairs) const {
  const double match = best_ - 2 * threshold;
  const double mismatch = outcomes_.front().score - 2 * threshold;
  const double chance_of_match = outcomes_.back().probability;
  const double lambda = gapless_lambda(threshold);
  // Weighted by exp(lambda * score), the walks under way bound all that can pass later.
  const double mismatch_weight = std::exp(lambda * (mismatch - match));
  // A score that ties with the least score must not pass by rounding.
  const double bar = least_score + 1e-9 * best_;

  Excursions found;
  std::vector<double> under_way{1};  // By number of mismatches.
  std::size_t fewest = 0;
  double mean_length = 1;
  double passed = 0;
  for (double pairs = 1; fewest < under_way.size(); ++pairs) {
    under_way.push_back(0);
    for (std::size_t misses = under_way.size() - 1; misses > fewest; --misses) {
      under_way[misses] =
          under_way[misses] * chance_of_match + under_way[misses - 1] * (1 - chance_of_match);
    }
    under_way[fewest] *= chance_of_match;
    const auto score = [&](std::size_t misses) {
      return pairs * match + static_cast<double>(misses) * (mismatch - match);
    };
    found.passes.push_back(score(fewest) > bar ? under_way[fewest++] : 0);
    passed += found.passes.back();
    while (fewest < under_way.size() && score(under_way.size() - 1) <= 0) under_way.pop_back();

    double alive = 0;
    double promise = 0;
    for (std::size_t misses = under_way.size(); misses-- > fewest;) {
      alive += under_way[misses];
      promise = promise * mismatch_weight + under_way[misses];
    }
    mean_length += alive;
    promise *= std::exp(lambda * (score(fewest) - least_score));
    if (alive < 1e-4 && (pairs >= most_pairs || promise <= 1e-3 * passed)) break;
  }
  found.starts_per_cell = 1 / mean_length;
  return found;
}

}  // namespace normalign::detail
