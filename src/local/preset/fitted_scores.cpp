#include "local/preset/fitted_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

using PairShares = std::array<double, 16>;

bool is_identity(std::size_t cell) { return cell / 4 == cell % 4; }

double share_changed(const ChangeCounts& counts) {
  double changed = tuning::kPriorPairs * (tuning::kPriorTransitions + tuning::kPriorTransversions);
  for (std::size_t cell = 0; cell < counts.pairs.size(); ++cell)
    changed += is_identity(cell) ? 0 : counts.pairs[cell];
  return changed / (counts.pair_count() + tuning::kPriorPairs);
}

/// The same for a pair and for its complement, so that both strands score alike.
PairShares pair_shares(const ChangeCounts& counts) {
  PairShares shares{};
  for (std::size_t cell = 0; cell < shares.size(); ++cell) {
    const bool is_transition = ((cell / 4) ^ (cell % 4)) == 2;
    const double prior = is_identity(cell)
                             ? (1 - tuning::kPriorTransitions - tuning::kPriorTransversions) / 4
                         : is_transition ? tuning::kPriorTransitions / 4
                                         : tuning::kPriorTransversions / 8;
    shares[cell] =
        ((counts.pairs[cell] + counts.pairs[15 - cell]) / 2 + tuning::kPriorPairs * prior) /
        (counts.pair_count() + tuning::kPriorPairs);
  }
  const double changes = share_changed(counts);
  const double wanted = std::max(changes, tuning::kLeastChanges);
  for (std::size_t cell = 0; cell < shares.size(); ++cell)
    shares[cell] *= is_identity(cell) ? (1 - wanted) / (1 - changes) : wanted / changes;
  return shares;
}

/// Of both strands, and moved towards even shares as `weight` falls to zero.
BaseShares counted_shares(const BaseShares& shares, double weight) {
  const double weak = std::lerp(0.25, (shares[0] + shares[3]) / 2, weight);
  return {weak, 0.5 - weak, 0.5 - weak, weak};
}

/// Scales rows and columns in turn until they sum to the compositions.
void fit_margins(PairShares& shares, const BaseShares& target, const BaseShares& query) {
  const auto scale = [&](std::size_t first, std::size_t stride, double wanted) {
    double sum = 0;
    for (std::size_t k = 0; k < 4; ++k) sum += shares[first + k * stride];
    for (std::size_t k = 0; k < 4; ++k) shares[first + k * stride] *= wanted / sum;
  };
  for (int round = 0; round < 100; ++round) {
    for (std::size_t base = 0; base < 4; ++base) scale(4 * base, 1, target[base]);
    for (std::size_t base = 0; base < 4; ++base) scale(base, 4, query[base]);
  }
}

Decimal rounded(double score) {
  return {std::round(score * tuning::kStepsPerPoint) / tuning::kStepsPerPoint};
}

}  // namespace

void ChangeCounts::add(const LocalProblem& problem, const Path& path) {
  for_each_run(path.box, path.cigar, [&](const CigarRun& run, Position row, Position column) {
    if (is_gap(run.op)) {
      gaps += 1;
      gap_bases += std::min<double>(run.length, tuning::kLongestCountedGap);
      return;
    }
    for (Position k = 0; k < run.length; ++k) {
      const Code target = problem.target.codes()[row + k];
      const Code query = problem.query.codes()[column + k];
      if ((target | query) < kUnknownBase) pairs[4 * target + query] += 1;
    }
  });
}

double ChangeCounts::pair_count() const { return std::accumulate(pairs.begin(), pairs.end(), 0.0); }

FittedScores fit_scores(const ChangeCounts& counts, const BaseShares& target,
                        const BaseShares& query) {
  const double changes = share_changed(counts);
  const double distance = std::clamp(
      (changes - tuning::kCloseChanges) / (tuning::kDistantChanges - tuning::kCloseChanges), 0.0,
      1.0);
  const BaseShares rows = counted_shares(target, distance);
  const BaseShares columns = counted_shares(query, distance);
  PairShares shares = pair_shares(counts);
  fit_margins(shares, rows, columns);
  PairShares nats{};
  double match = 0;
  for (std::size_t cell = 0; cell < nats.size(); ++cell) {
    nats[cell] = std::log(shares[cell] / (rows[cell / 4] * columns[cell % 4]));
    if (is_identity(cell)) match += nats[cell] / 4;
  }
  FittedScores scores;
  scores.per_nat = 1 / match;
  for (std::size_t cell = 0; cell < nats.size(); ++cell) {
    const double score = nats[std::min(cell, 15 - cell)] * scores.per_nat;
    scores.pairs[cell] = rounded(is_identity(cell) ? std::lerp(1.0, score, distance) : score);
  }
  const double offset =
      std::clamp(0.5 * tuning::kLeastOffset * std::pow(tuning::kDistantChanges / changes, 1.5),
                 tuning::kLeastOffset, tuning::kMostOffset);
  scores.length_offset = 1000 * std::llround(offset / 1000);

  const double gaps = counts.gaps + tuning::kPriorPairs * tuning::kPriorGaps;
  const double opening =
      std::max(gaps / (counts.pair_count() + tuning::kPriorPairs), tuning::kLeastGaps) / 2;
  const double length =
      (counts.gap_bases + tuning::kPriorPairs * tuning::kPriorGaps * tuning::kPriorGapLength) /
      gaps;
  const double going_on = 1 - 1 / std::clamp(length, 3.0, 5.0);
  scores.gap_open = rounded(-std::log(tuning::kPlacesPerGap * opening * (1 - going_on) / going_on) *
                            scores.per_nat);
  scores.gap_extend = rounded(-std::log(going_on) * scores.per_nat);
  return scores;
}

}  // namespace normalign::detail
