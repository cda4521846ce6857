#include "local/exact/scan_filter.hpp"

#include <algorithm>
#include <random>

#include "local/exact/tile_scanner.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kTrialRows = 512;
constexpr std::size_t kTrialColumns = 8192;
constexpr double kLongestRunUp = 4096;
/// Half of a run-up is still whole groups and steps.
constexpr Position kRunUpUnit = Position{2} * kSharedGapColumns;
/// Rounding may take this share of a penalty.
constexpr double kToleratedLoss = 0.25;

double mean_pair(const LocalProblem& problem, const Weights& weights, double lowest) {
  const std::vector<std::int64_t>& rows = problem.target.code_counts();
  const std::vector<std::int64_t>& columns = problem.query.code_counts();
  const auto is_known = [&](std::size_t code) {
    return code < problem.model.is_ambiguous.size() && !problem.model.is_ambiguous[code];
  };
  double sum = 0;
  double pairs = 1;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < columns.size(); ++column) {
      if (!is_known(row) || !is_known(column)) continue;
      const double count = static_cast<double>(rows[row]) * static_cast<double>(columns[column]);
      sum += count * std::max(lowest, static_cast<double>(weights.pair(static_cast<Code>(row),
                                                                       static_cast<Code>(column))));
      pairs += count;
    }
  }
  return sum / pairs;
}

/// What the best pair should score: as little as lets the lanes reach the cutoff, but enough that
/// rounding keeps most of each penalty.
int choose_best_pair(const LocalProblem& problem, const Weights& exact, int range) {
  const int most = range / 16;
  const Int128 fitting =
      exact.best_pair * range / std::max<Int128>(problem.cutoff(problem.threshold), 1);
  const int least = static_cast<int>(std::clamp<Int128>(fitting, 1, range / 4));
  const auto best = static_cast<double>(exact.best_pair);
  const double exact_mean = mean_pair(problem, exact, -4 * best) / best;
  for (int scale = least; scale <= most; scale += 1 + scale / 16) {
    const Weights rounded = exact.scaled_generously(scale, exact.best_pair);
    if (static_cast<double>(rounded.gap_extend) / scale >=
            (1 - kToleratedLoss) * static_cast<double>(exact.gap_extend) / best &&
        mean_pair(problem, rounded, -4.0 * scale) / scale <= (1 - kToleratedLoss) * exact_mean) {
      return scale;
    }
  }
  return std::max(least, most / 4);
}

std::vector<int> pair_table(const ScanFilter& filter, const Weights& rounded, bool transposed) {
  const int lowest = 1 - (1 << (filter.bits - 1));
  std::vector<int> pairs;
  for (int row = 0; row < filter.row_codes; ++row) {
    for (int column = 0; column + 1 < filter.column_codes; ++column) {
      const Int128 pair = rounded.pair(static_cast<Code>(transposed ? column : row),
                                       static_cast<Code>(transposed ? row : column));
      pairs.push_back(static_cast<int>(std::max<Int128>(pair, lowest)));
    }
    pairs.push_back(lowest);
  }
  return pairs;
}

/// The most that a path loses when one of its gaps is moved to start and end on even rows: by
/// taking in a pair at one end, by taking in both, or by sliding one row up.
int cost_of_moving_gap(const ScanFilter& filter) {
  int worst_pair = 0;
  for (int at = 0; at < std::ssize(filter.pairs); ++at) {
    if ((at + 1) % filter.column_codes != 0) worst_pair = std::min(worst_pair, filter.pairs[at]);
  }
  const int taking_in = filter.best_pair + 2 * filter.gap_extend;
  return std::clamp(filter.best_pair - worst_pair, taking_in, 2 * taking_in);
}

/// How far below a path's score the filter's may be: by the tilt, and by half a step at each end.
int slack_of(const ScanFilter& filter) {
  if (filter.design == ScanDesign::kExactGaps) return 0;
  return (kColumnsPerGap - 1) * filter.gap_extend + 2 * (filter.step_rows() - 1) * filter.best_pair;
}

Position run_up_for(const ScanFilter& filter, double mean_pair_score) {
  const double wear = std::min<double>(filter.gap_extend, -mean_pair_score / 2);
  const double margin = filter.design == ScanDesign::kTwoRows ? 1.5 : 1.125;
  const double run_up =
      wear > 0 ? std::min(margin * filter.inflow / wear, kLongestRunUp) : kLongestRunUp;
  return (static_cast<Position>(run_up) / kRunUpUnit + 1) * kRunUpUnit;
}

Codes shuffled_sample(std::span<const Code> codes, std::size_t most, std::minstd_rand& random) {
  Codes sample(std::min(codes.size(), most));
  for (Code& code : sample)
    code = codes[(std::uint64_t{random()} << 20U ^ random()) % codes.size()];
  return sample;
}

/// The trial is far smaller than the real matrix, so it has a lower hit score and less run-up.
std::size_t trial_hits(ScanFilter filter, Simd simd, const Codes& rows, const Codes& columns) {
  filter.inflow -= filter.hit_above / 3;
  filter.hit_above -= filter.hit_above / 3;
  filter.run_up /= 2;
  std::vector<Box> hits;
  make_tile_scanner(filter, simd, columns, 0, std::ssize(columns))
      ->scan(rows, 0, std::ssize(rows), hits);
  std::size_t hit_columns = 0;
  for (const Box& hit : hits) hit_columns += hit.right - hit.left;
  return hit_columns;
}

}  // namespace

std::optional<ScanFilter> make_filter(const LocalProblem& problem, ScanDesign design, int bits,
                                      bool transposed) {
  const Weights exact(problem.model, problem.threshold);
  const int range = 1 << bits;
  const int largest = range / 2 - 1;
  ScanFilter filter;
  filter.bits = bits;
  filter.design = design;
  filter.best_pair = choose_best_pair(problem, exact, range);
  const Weights rounded = exact.scaled_generously(filter.best_pair, exact.best_pair);
  filter.gap_open = static_cast<int>(std::min<Int128>(rounded.gap_open, largest));
  filter.gap_extend = static_cast<int>(std::min<Int128>(rounded.gap_extend, largest));
  const Int128 cutoff = problem.cutoff(problem.threshold) * filter.best_pair / exact.best_pair;
  filter.inflow = static_cast<int>(std::min<Int128>(cutoff, range - 2));
  filter.hit_above = filter.inflow - slack_of(filter);
  filter.run_up = run_up_for(filter, mean_pair(problem, rounded, -range / 2.0));

  // The query's unknown base has a code of its own.
  const int target_codes = problem.model.code_count;
  const int query_codes = target_codes + (problem.model.is_plain_dna() ? 1 : 0);
  filter.row_codes = transposed ? query_codes : target_codes;
  filter.column_codes = (transposed ? target_codes : query_codes) + 1;
  filter.pairs = pair_table(filter, rounded, transposed);
  if (design == ScanDesign::kExactGaps) return filter;

  if (design == ScanDesign::kTwoRows) filter.gap_open -= cost_of_moving_gap(filter);
  const bool fits = kColumnsPerGap * filter.gap_extend <= largest &&
                    filter.step_rows() * (filter.best_pair + filter.gap_extend) <= largest;
  if (!fits || filter.gap_open <= 0 || filter.hit_above < 0) return std::nullopt;
  return filter;
}

ScanFilter choose_filter(const LocalProblem& problem, std::span<const Code> rows,
                         std::span<const Code> columns, bool transposed) {
  std::minstd_rand random;
  const Codes trial_rows = shuffled_sample(rows, kTrialRows, random);
  const Codes trial_columns = shuffled_sample(columns, kTrialColumns, random);
  ScanFilter chosen;
  std::size_t chosen_hits = ~std::size_t{0};
  for (const auto& [design, bits] : kScanFilterChoices) {
    std::optional<ScanFilter> filter = make_filter(problem, design, bits, transposed);
    if (!filter) continue;
    const std::size_t hits = trial_hits(*filter, problem.simd, trial_rows, trial_columns);
    if (hits == 0) return *filter;
    if (hits >= chosen_hits / 2) continue;
    chosen = std::move(*filter);
    chosen_hits = hits;
  }
  return chosen;
}

}  // namespace normalign::detail
