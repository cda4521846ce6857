#include "local/chance/odds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace normalign::detail {
namespace {

constexpr int kBiasEntryNats = 6;
/// The bias of a much longer stretch is the least that some samples of this size show.
constexpr Position kBiasSample = 80;
constexpr Position kMostBiasSamples = 16;
constexpr Position kLongMatch = 60;
/// What fitting a composition gains on DNA that has no skew.
constexpr double kFittingNats = 2;
/// Scores under which chance alignments never end have no scale; they get this one.
constexpr double kLeastNatsPerMatch = 0.25;
constexpr double kMostNatsPerPair = 8;

/// Karlin and Altschul's lambda, in nats per best pair.
double nats_per_best_pair(const std::array<double, 16>& scores, const BaseShares& target,
                          const BaseShares& query) {
  double low = kLeastNatsPerMatch;
  double high = kMostNatsPerPair;
  for (int step = 0; step < 24; ++step) {
    const double middle = (low + high) / 2;
    double mean = 0;
    for (std::size_t cell = 0; cell < scores.size(); ++cell)
      mean += target[cell / 4] * query[cell % 4] * std::exp(middle * scores[cell]);
    (mean < 1 ? low : high) = middle;
  }
  return low;
}

double times_own_log(int count) {
  static const auto table = [] {
    std::array<double, 3 * kBiasSample + 1> values{};
    for (int k = 1; k < std::ssize(values); ++k) values[k] = k * std::log(k);
    return values;
  }();
  return table[count];
}

}  // namespace

Odds::Side::Side(const Axis& axis) : shares(base_shares_of(axis)), tandems(axis, kBiasEntryNats) {
  std::ranges::transform(shares, log_shares.begin(), [](double share) { return std::log(share); });
}

double Odds::Side::bias_in_sample(const Code* codes, Stretch sample) const {
  std::uint64_t counts = 0;  // Sixteen bits for each base.
  for (Position at = sample.from; at < sample.to; ++at)
    counts += codes[at] < kUnknownBase ? std::uint64_t{1} << (16 * codes[at]) : 0;
  double skew = -kFittingNats;
  int known = 0;
  for (std::size_t base = 0; base < shares.size(); ++base) {
    const auto count = static_cast<int>(counts >> (16 * base) & 0xFFFF);
    skew += times_own_log(count) - count * log_shares[base];
    known += count;
  }
  return std::max(skew - times_own_log(known), tandems.gain(codes, sample));
}

double Odds::Side::bias_in(const Code* codes, Stretch stretch) const {
  if (stretch.length() <= 3 * kBiasSample) return bias_in_sample(codes, stretch);
  double least = std::numeric_limits<double>::max();
  const Position samples =
      std::clamp<Position>(stretch.length() / kBiasSample / 8, 3, kMostBiasSamples);
  for (Position k = 0; k < samples && least > 0; ++k) {
    // Evenly spaced samples of a tandem array can all meet the same microsatellite.
    const Position thousandths = k < 3 ? 500 * k : 618 * (k - 2) % 1000;
    const Position from = stretch.from + (stretch.length() - kBiasSample) * thousandths / 1000;
    least = std::min(least, bias_in_sample(codes, {from, from + kBiasSample}));
  }
  return least * static_cast<double>(stretch.length()) / kBiasSample;
}

Odds::Odds(const LocalProblem& problem)
    : target_(problem.target),
      query_(problem.query),
      best_chance_(
          evidence_for_one_in(kKarlinK * static_cast<double>(problem.target.known_bases()) *
                              static_cast<double>(problem.query.known_bases()))) {
  for (std::size_t base = 0; base < 4; ++base) chance_identity_ += chance_of(5 * base);
  const ScoreModel& model = problem.model;
  std::array<double, 16> scores{};
  for (Code cell = 0; cell < 16; ++cell)
    scores[cell] = static_cast<double>(model.pair(cell / 4, cell % 4));
  const double best = std::max(*std::max_element(scores.begin(), scores.end()), 1.0);
  for (double& score : scores) score /= best;
  const double nats = nats_per_best_pair(scores, target_.shares, query_.shares);
  per_unit_ = kNat * nats / best;
  for (std::size_t cell = 0; cell < scores.size(); ++cell) {
    pairs_[cell] = static_cast<std::int16_t>(
        std::lround(kNat * std::max(nats * scores[cell], -kMostNatsPerPair)));
    usual_pair_ += chance_of(cell) * std::exp(nats * scores[cell]) * pairs_[cell];
  }
  gapless_ = GaplessScores(pairs_);
}

Evidence Odds::bias_in(const LocalProblem& problem, const Box& box) const {
  const double own = target_.bias_in(problem.target.codes(), box.rows());
  // Two sides that match for so long have much the same bias.
  if (own <= 0 && box.along() >= kLongMatch) return 0;
  return static_cast<Evidence>(kNat *
                               std::max(own, query_.bias_in(problem.query.codes(), box.columns())));
}

}  // namespace normalign::detail
