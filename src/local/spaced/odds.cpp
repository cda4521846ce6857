#include "local/spaced/odds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace normalign::detail {
namespace {

constexpr int kBiasEntryNats = 6;
/// The bias of a longer stretch is judged from this much of its middle.
constexpr Position kBiasSample = 1024;
/// What fitting a composition gains on DNA that has no skew.
constexpr double kFittingNats = 2;
constexpr Evidence kGapEvidence = 4 * kNat;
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

}  // namespace

Evidence evidence_for_one_in(double count) {
  // A double's bits, read as an integer, are nearly linear in its logarithm.
  constexpr auto kPerDoubling = static_cast<std::int64_t>(kNat * std::numbers::ln2 * 256);
  const std::int64_t bits =
      std::bit_cast<std::int64_t>(std::max(count, 1.0)) - std::bit_cast<std::int64_t>(1.0);
  return ((bits >> 44) * kPerDoubling + (1 << 16)) >> 16;
}

Odds::Side::Side(const Axis& bases)
    : axis(bases), shares(base_shares_of(bases)), tandems(bases, kBiasEntryNats) {}

double Odds::Side::bias_in(Stretch stretch) const {
  const Position spare = std::max<Position>(stretch.length() - kBiasSample, 0) / 2;
  const Stretch sample{stretch.from + spare, stretch.to - spare};
  std::array<int, kUnknownBase + 1> counts{};
  for (Position at = sample.from; at < sample.to; ++at)
    ++counts[std::min(axis.codes()[at], kUnknownBase)];
  const auto known = static_cast<double>(sample.length() - counts[kUnknownBase]);
  double skew = -kFittingNats;
  for (std::size_t base = 0; base < shares.size(); ++base) {
    if (counts[base] > 0) skew += counts[base] * std::log(counts[base] / (known * shares[base]));
  }
  return std::max(skew, tandems.gain(sample)) * static_cast<double>(stretch.length()) /
         static_cast<double>(std::max<Position>(sample.length(), 1));
}

Odds::Odds(const LocalProblem& problem) : target_(problem.target), query_(problem.query) {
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
  }
}

double Odds::chance_identity() const {
  double sum = 0;
  for (std::size_t base = 0; base < 4; ++base) sum += target_.shares[base] * query_.shares[base];
  return sum;
}

Evidence Odds::of_best_chance() const {
  return evidence_for_one_in(kKarlinK * static_cast<double>(target_.axis.known_bases()) *
                             static_cast<double>(query_.axis.known_bases()));
}

Evidence Odds::bias_in(const Box& box) const {
  return std::lround(kNat * std::max(target_.bias_in({box.top, box.bottom}),
                                     query_.bias_in({box.left, box.right})));
}

Evidence Odds::of(const Path& path) const {
  Evidence best = 0;
  Evidence total = 0;
  for_each_run(path.box, path.cigar, [&](const CigarRun& run, Position row, Position column) {
    if (is_gap(run.op)) {
      total = std::max<Evidence>(total - kGapEvidence - evidence_for_one_in(run.length), 0);
      return;
    }
    const Code* const target = target_.axis.codes() + row;
    const Code* const query = query_.axis.codes() + column;
    for (std::uint32_t k = 0; k < run.length; ++k) {
      if ((target[k] | query[k]) < kUnknownBase) total += pair(target[k], query[k]);
    }
    total = std::max<Evidence>(total, 0);
    best = std::max(best, total);
  });
  return std::max<Evidence>(best - bias_in(path.box), 0);
}

}  // namespace normalign::detail
