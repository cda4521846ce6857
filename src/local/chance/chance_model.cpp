#include "local/chance/chance_model.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>

namespace normalign::detail {
namespace {

std::vector<RandomScores> scores_by_strand(const ScoreModel& model, const Axis& target,
                                           const Axis& query) {
  const std::span<const Segment> segments = query.segments();
  std::vector<std::int64_t> counts = query.code_counts();
  std::vector<RandomScores> strands;
  if (!segments.empty() && segments.front().strand != segments.back().strand) {
    std::vector<std::int64_t> plus(counts.size());
    for (const Segment& segment : segments) {
      if (segment.strand != Strand::kPlus) break;
      std::for_each(query.codes() + segment.start, query.codes() + segment.end,
                    [tally = plus.data()](Code code) { ++tally[code]; });
    }
    std::transform(counts.begin(), counts.end(), plus.begin(), counts.begin(), std::minus());
    strands.emplace_back(model, target.code_counts(), plus);
  }
  strands.emplace_back(model, target.code_counts(), counts);
  return strands;
}

/// The least value up to `most` that passes a test which every higher value passes too; else
/// `most`.
std::int64_t least_passing(std::int64_t most, const std::function<bool(std::int64_t)>& passes) {
  std::int64_t least = 0;
  while (least < most) {
    const std::int64_t middle = least + (most - least) / 2;
    if (passes(middle)) {
      most = middle;
    } else {
      least = middle + 1;
    }
  }
  return most;
}

std::int64_t next_multiple(std::int64_t value, std::int64_t step) {
  return (value + step - 1) / step * step;
}

/// The lowest threshold that has a tail law, given one that has none.
double critical_threshold(const RandomScores& scores, double lawless) {
  double lawful = scores.best() / 2;
  for (int step = 0; step < 24; ++step) {
    const double middle = (lawless + lawful) / 2;
    (scores.tail_law(middle) ? lawful : lawless) = middle;
  }
  return lawful;
}

}  // namespace

ChanceModel::Lengths::Lengths(const Axis& axis, const ScoreModel& model, double weight) {
  std::map<Position, double, std::greater<>> records_by_length;
  double residues = 0;
  for (const Segment& segment : axis.segments()) {
    ++records_by_length[segment.residues()];
    residues += static_cast<double>(segment.end - segment.start);
  }
  double known = 0;
  for (int code = 0; code < model.code_count; ++code) {
    if (!model.is_ambiguous[code]) known += static_cast<double>(axis.code_counts()[code]);
  }
  Tail tail;
  for (const auto& [length, records] : records_by_length) {
    const double counted = records * weight * known / residues;
    tail.length = static_cast<double>(length);
    tail.records += counted;
    tail.residues += counted * tail.length;
    tails_.push_back(tail);
  }
}

double ChanceModel::Lengths::places(double residues) const {
  const double spare = std::max(residues - 1, 0.0);
  const auto end = std::partition_point(tails_.begin(), tails_.end(),
                                        [spare](const Tail& tail) { return tail.length > spare; });
  return end == tails_.begin() ? 0 : (end - 1)->residues - (end - 1)->records * spare;
}

ChanceModel::ChanceModel(const ScoreModel& model, const Axis& target, const Axis& query,
                         bool is_self)
    : strands_(scores_by_strand(model, target, query)),
      rows_(target, model, is_self ? 0.5 : 1),
      columns_(query, model, 1 / static_cast<double>(strands_.size())) {}

Decimal ChanceModel::highest_threshold() const {
  const Decimal best = std::max(strands_.front().best(), strands_.back().best());
  return Decimal::from_millionths((best.millionths() + 1) / 2);
}

/// Where an alignment that reaches the score can lie, averaged over the pairs it needs. Their law
/// is the saddlepoint's: under a tilt theta, the score takes least_score / mean pairs.
double ChanceModel::mean_places(const RandomScores& scores, const TailLaw& law, double threshold,
                                double least_score) const {
  constexpr int kTilts = 40;  // On each side of lambda.
  const double spacing = std::min(0.08, 0.25 / std::sqrt(law.lambda * least_score + 1));
  double places = 0;
  double total = 0;
  for (int index = -kTilts; index <= kTilts; ++index) {
    const double theta = law.lambda * std::exp(index * spacing);
    const Tilt tilt = scores.tilt(theta, threshold);
    if (tilt.mean + law.gap_bonus <= 0) continue;
    const double pairs = least_score / (tilt.mean + law.gap_bonus);
    const double weight = std::sqrt(pairs * tilt.variance * theta * theta + 1e-12) *
                          std::exp(pairs * (tilt.log_moment + theta * law.gap_bonus) -
                                   (theta - law.lambda) * least_score);
    places += weight * rows_.places(pairs) * columns_.places(pairs);
    total += weight;
  }
  return total > 0 ? places / total : 0;
}

double ChanceModel::count_without_gaps(const RandomScores& scores, double threshold,
                                       double least_score) const {
  const Excursions excursions =
      scores.excursions(threshold, least_score, std::min(rows_.longest(), columns_.longest()));
  const auto places = [this](double pairs) { return rows_.places(pairs) * columns_.places(pairs); };
  double count = 0;
  double pairs = 1;
  for (const double passes : excursions.passes) {
    // The first cell of a diagonal always starts one.
    if (passes > 0) {
      count += passes * (places(pairs) - (1 - excursions.starts_per_cell) * places(pairs + 1));
    }
    ++pairs;
  }
  return count;
}

double ChanceModel::expected_on(const RandomScores& scores, double threshold,
                                double least_score) const {
  if (2 * threshold >= scores.best()) return 0;
  std::optional<TailLaw> law = scores.tail_law(threshold);
  if (!law) {
    // Scores grow by at most this difference for each residue, so short records still limit them.
    const double critical = critical_threshold(scores, threshold);
    least_score -= 2 * (critical - threshold) * std::min(rows_.longest(), columns_.longest());
    if (least_score <= 0) return std::numeric_limits<double>::infinity();
    if (2 * critical >= scores.best()) return 0;
    threshold = critical;
    law = scores.tail_law(critical);
    if (!law) return 0;
  }
  const double log_rate = law->log_k - law->lambda * least_score;
  constexpr double kUnderflow = -800;
  if (log_rate < kUnderflow) return 0;
  const double smooth =
      std::exp(log_rate + std::log(mean_places(scores, *law, threshold, least_score)));

  // The steps are followed as far as any input's chance level, and then fade into the law.
  constexpr double kStepsEnd = 60;
  constexpr double kFade = 15;
  const double stepped_share = std::min((kStepsEnd - law->lambda * least_score) / kFade, 1.0);
  if (!scores.has_two_scores() || stepped_share <= 0) return smooth;
  const double gain_by_gaps =
      std::exp(log_rate - (law->gapless_log_k - law->gapless_lambda * least_score));
  return stepped_share * gain_by_gaps * count_without_gaps(scores, threshold, least_score) +
         (1 - stepped_share) * smooth;
}

bool ChanceModel::is_reliable(double threshold) const {
  return std::all_of(strands_.begin(), strands_.end(), [threshold](const RandomScores& scores) {
    return 2 * threshold >= scores.best() || scores.tail_law(threshold);
  });
}

double ChanceModel::expected(double threshold, std::int64_t length_offset) const {
  double count = 0;
  for (const RandomScores& scores : strands_) {
    count += expected_on(scores, threshold, threshold * static_cast<double>(length_offset));
  }
  return count;
}

Decimal ChanceModel::threshold_for(double count, std::int64_t length_offset,
                                   double tolerance) const {
  const auto expected_at = [&](std::int64_t millionths) {
    return expected(Decimal::from_millionths(millionths).to_double(), length_offset);
  };
  const std::int64_t lowest = least_passing(
      highest_threshold().millionths(), [&](std::int64_t at) { return expected_at(at) <= count; });
  const double passing = expected_at(lowest);
  if (lowest > 0 && passing < count / std::max(tolerance, 1.5) &&
      expected_at(lowest - 1) < count * std::min(count / passing, 2.0)) {
    return Decimal::from_millionths(lowest - 1);
  }
  const double fewest = std::min(count / tolerance, passing);
  std::int64_t rounded = lowest;
  for (std::int64_t step = 10; step <= lowest; step *= 10) {
    if (fewest == 0 || expected_at(next_multiple(lowest, step)) < fewest * 0.999) break;
    rounded = next_multiple(lowest, step);
  }
  return Decimal::from_millionths(rounded);
}

std::optional<std::int64_t> ChanceModel::length_offset_for(double count, Decimal threshold) const {
  constexpr std::int64_t kMost = 1'000'000'000;
  const std::int64_t lowest = least_passing(kMost, [&](std::int64_t length_offset) {
    return expected(threshold.to_double(), length_offset) <= count;
  });
  if (lowest == kMost) return std::nullopt;
  std::int64_t step = 1;
  while (lowest / step >= 100) step *= 10;
  return next_multiple(lowest, step);
}

}  // namespace normalign::detail
