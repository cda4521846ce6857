#include "local/preset/fitted_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace normalign::detail {
namespace {

using PairShares = std::array<double, 16>;

// The counts are added to this many pairs of a distant homology.
constexpr double kPriorPairs = 500;
constexpr double kPriorTransitions = 0.17;
constexpr double kPriorTransversions = 0.14;
constexpr double kPriorGaps = 0.04;
constexpr double kPriorGapLength = 4;
// Close genomes are aligned well by any scores, so theirs are made for their most changed parts.
constexpr double kLeastChanges = 0.2;
constexpr double kLeastGaps = 0.01;
/// Longer gaps are transposons, and say nothing about the short ones.
constexpr double kLongestCountedGap = 30;
/// A gap can usually slide, and one best path counts only one of its places.
constexpr double kPlacesPerGap = 2;
/// Coarse scores keep the solver's integers narrow.
constexpr double kStepsPerPoint = 20;
// Composition counts in full from the first share of changes, and not at all below the second: if
// matches scored unequally there, an unchanged stretch would be cut up by its composition.
constexpr double kDistantChanges = 0.2;
constexpr double kCloseChanges = 0.05;
/// L at kDistantChanges and beyond. Closer genomes get a larger one, and so fewer, longer rows.
constexpr double kLeastOffset = 3000;
constexpr double kMostOffset = 500000;

bool is_identity(std::size_t cell) { return cell / 4 == cell % 4; }

double share_changed(const ChangeCounts& counts) {
  double changed = kPriorPairs * (kPriorTransitions + kPriorTransversions);
  for (std::size_t cell = 0; cell < counts.pairs.size(); ++cell)
    changed += is_identity(cell) ? 0 : counts.pairs[cell];
  return changed / (counts.pair_count() + kPriorPairs);
}

/// The same for a pair and for its complement, so that both strands score alike.
PairShares pair_shares(const ChangeCounts& counts) {
  PairShares shares{};
  for (std::size_t cell = 0; cell < shares.size(); ++cell) {
    const bool is_transition = ((cell / 4) ^ (cell % 4)) == 2;
    const double prior = is_identity(cell) ? (1 - kPriorTransitions - kPriorTransversions) / 4
                         : is_transition   ? kPriorTransitions / 4
                                           : kPriorTransversions / 8;
    shares[cell] = ((counts.pairs[cell] + counts.pairs[15 - cell]) / 2 + kPriorPairs * prior) /
                   (counts.pair_count() + kPriorPairs);
  }
  const double changes = share_changed(counts);
  const double wanted = std::max(changes, kLeastChanges);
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

Decimal rounded(double score) { return {std::round(score * kStepsPerPoint) / kStepsPerPoint}; }

}  // namespace

void ChangeCounts::add(const LocalProblem& problem, const Path& path) {
  for_each_run(path.box, path.cigar, [&](const CigarRun& run, Position row, Position column) {
    if (is_gap(run.op)) {
      gaps += 1;
      gap_bases += std::min<double>(run.length, kLongestCountedGap);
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
  const double distance =
      std::clamp((changes - kCloseChanges) / (kDistantChanges - kCloseChanges), 0.0, 1.0);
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
  const double offset = std::clamp(kLeastOffset * std::pow(kDistantChanges / changes, 1.5),
                                   kLeastOffset, kMostOffset);
  scores.length_offset = 1000 * std::llround(offset / 1000);

  const double gaps = counts.gaps + kPriorPairs * kPriorGaps;
  const double opening = std::max(gaps / (counts.pair_count() + kPriorPairs), kLeastGaps) / 2;
  const double length = (counts.gap_bases + kPriorPairs * kPriorGaps * kPriorGapLength) / gaps;
  const double going_on = 1 - 1 / std::clamp(length, 3.0, 5.0);
  scores.gap_open =
      rounded(-std::log(kPlacesPerGap * opening * (1 - going_on) / going_on) * scores.per_nat);
  scores.gap_extend = rounded(-std::log(going_on) * scores.per_nat);
  return scores;
}

}  // namespace normalign::detail
