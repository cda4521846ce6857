#include "local/scan_filter.hpp"

#include <algorithm>
#include <random>

#include "local/tile_scanner.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kTrialRows = 512;
constexpr std::size_t kTrialColumns = 8192;
constexpr double kLongestRunUp = 4096;
/// Rounding may take this share of a penalty.
constexpr double kToleratedLoss = 0.25;

double mean_pair(const Problem& problem, const Weights& weights, double lowest) {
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

/// What the best pair should score: as little as lets the lanes reach the bar, but enough that
/// rounding keeps most of each penalty.
int choose_best_pair(const Problem& problem, const Weights& exact, int range) {
  const int most = range / 16;
  const Int128 fitting =
      exact.best_pair * range / std::max<Int128>(problem.bar(problem.threshold), 1);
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

ScanFilter make_filter(const Problem& problem, int bits, bool transposed) {
  const Weights exact(problem.model, problem.threshold);
  const int range = 1 << bits;
  const auto penalty = [range](Int128 value) {
    return static_cast<int>(std::min<Int128>(value, range / 2 - 1));
  };
  ScanFilter filter;
  filter.bits = bits;
  filter.best_pair = choose_best_pair(problem, exact, range);
  const Weights rounded = exact.scaled_generously(filter.best_pair, exact.best_pair);
  filter.gap_open = penalty(rounded.gap_open);
  filter.gap_extend = penalty(rounded.gap_extend);
  // A path above the threshold exceeds the bar, and gains only so much after a tested column.
  const Int128 bar = problem.bar(problem.threshold) * filter.best_pair / exact.best_pair;
  filter.flag_above =
      static_cast<int>(std::min<Int128>(bar, range - 1)) - (kScanColumns - 1) * filter.best_pair;

  const double wear =
      std::min<double>(filter.gap_extend, -mean_pair(problem, rounded, -range / 2.0) / 2);
  const double run_up =
      wear > 0 ? std::min(1.125 * filter.inflow() / wear, kLongestRunUp) : kLongestRunUp;
  filter.run_up = (static_cast<Position>(run_up) / kScanColumns + 2) * kScanColumns;

  // The query's unknown base has a code of its own.
  const int target_codes = problem.model.code_count;
  const int query_codes = target_codes + (problem.model.is_plain_dna() ? 1 : 0);
  filter.row_codes = transposed ? query_codes : target_codes;
  filter.column_codes = (transposed ? target_codes : query_codes) + 1;
  for (Code row = 0; row < filter.row_codes; ++row) {
    for (Code column = 0; column + 1 < filter.column_codes; ++column) {
      filter.pairs.push_back(
          -penalty(-(transposed ? rounded.pair(column, row) : rounded.pair(row, column))));
    }
    filter.pairs.push_back(1 - range / 2);
  }
  return filter;
}

Codes shuffled_sample(std::span<const Code> codes, std::size_t most, std::minstd_rand& random) {
  Codes sample(std::min(codes.size(), most));
  for (Code& code : sample)
    code = codes[(std::uint64_t{random()} << 20U ^ random()) % codes.size()];
  return sample;
}

/// The trial is far smaller than the real matrix, so it is held to a lower level.
std::size_t trial_flags(ScanFilter filter, Simd simd, const Codes& rows, const Codes& columns) {
  filter.flag_above = filter.flag_above * 2 / 3;
  std::vector<Box> flags;
  make_tile_scanner(filter, simd, columns, 0, std::ssize(columns))
      ->scan(rows, 0, std::ssize(rows), flags);
  std::size_t flagged_columns = 0;
  for (const Box& flag : flags) flagged_columns += flag.right - flag.left;
  return flagged_columns;
}

}  // namespace

ScanFilter choose_filter(const Problem& problem, std::span<const Code> rows,
                         std::span<const Code> columns, bool transposed) {
  std::minstd_rand random;
  const Codes trial_rows = shuffled_sample(rows, kTrialRows, random);
  const Codes trial_columns = shuffled_sample(columns, kTrialColumns, random);
  ScanFilter chosen;
  std::size_t chosen_flags = ~std::size_t{0};
  struct Design {
    int bits;
    bool joined_gaps;
  };
  for (const Design design : {Design{8, true}, Design{8, false}, Design{16, false}}) {
    ScanFilter filter = make_filter(problem, design.bits, transposed);
    filter.joined_gaps = design.joined_gaps;

    if (filter.flag_above < 0) return filter;
    const std::size_t flags = trial_flags(filter, problem.simd, trial_rows, trial_columns);
    if (flags == 0) return filter;
    if (flags >= chosen_flags / 2) continue;
    chosen = std::move(filter);
    chosen_flags = flags;
  }
  return chosen;
}

}  // namespace normalign::detail
