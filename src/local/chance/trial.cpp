#include "local/chance/trial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

namespace normalign::detail {
namespace {

constexpr int kBlockSide = 256;
constexpr int kBlocksPerSide = 4;
constexpr int kTrialSide = kBlockSide * kBlocksPerSide;
/// Karlin and Altschul's K varies little, and enters only through a logarithm.
constexpr double kTypicalK = 0.1;

struct RandomSide {
  Codes codes;
  double known_residues = 0;  ///< Of the axis that it was drawn from.
};

RandomSide draw_side(const Axis& axis, const ScoreModel& model, std::minstd_rand& random) {
  std::vector<std::int64_t> ends(model.code_count);
  for (int code = 0; code < model.code_count; ++code) {
    ends[code] = model.is_ambiguous[code] ? 0 : axis.code_counts()[code];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  RandomSide side{Codes(kTrialSide), static_cast<double>(ends.back())};
  for (Code& code : side.codes) {
    const std::uint64_t high = random();
    const auto pick = static_cast<std::int64_t>((high << 20U ^ random()) %
                                                std::max<std::int64_t>(ends.back(), 1));
    code = static_cast<Code>(std::upper_bound(ends.begin(), ends.end() - 1, pick) - ends.begin());
  }
  return side;
}

using BlockPeaks = std::array<double, std::size_t{kBlocksPerSide} * kBlocksPerSide>;

/// The highest H(threshold) in each block of the matrix, in model units.
BlockPeaks block_peaks(const ScoreModel& model, const Codes& rows, const Codes& columns,
                       double threshold) {
  const double next = static_cast<double>(model.gap_extend) + threshold;
  const double first = static_cast<double>(model.gap_open) + next;
  BlockPeaks peaks{};
  std::vector<double> above(kTrialSide);
  std::vector<double> deletion(kTrialSide);
  for (int row = 0; row < kTrialSide; ++row) {
    double diagonal = 0;
    double insertion = 0;
    for (int column = 0; column < kTrialSide; ++column) {
      const double pair = static_cast<double>(model.pair(rows[row], columns[column]));
      const double best =
          std::max({diagonal + pair - 2 * threshold, insertion, deletion[column], 0.0});
      diagonal = std::exchange(above[column], best);
      insertion = std::max(insertion - next, best - first);
      deletion[column] = std::max(deletion[column] - next, best - first);
      double& peak = peaks[row / kBlockSide * kBlocksPerSide + column / kBlockSide];
      peak = std::max(peak, best);
    }
  }
  return peaks;
}

}  // namespace

bool trial_floods(const ScoreModel& model, const Axis& target, const Axis& query, double threshold,
                  std::int64_t length_offset, double count) {
  std::minstd_rand random;
  const RandomSide rows = draw_side(target, model, random);
  const RandomSide columns = draw_side(query, model, random);
  threshold /= model.to_decimal(1).to_double();
  const BlockPeaks peaks = block_peaks(model, rows.codes, columns.codes, threshold);
  const double cutoff = threshold * static_cast<double>(length_offset);
  const bool grows_with_length = peaks.back() > 3 * peaks.front();
  if (grows_with_length &&
      peaks.back() / kTrialSide * std::min(rows.known_residues, columns.known_residues) > cutoff) {
    return true;
  }
  const double mean_peak = std::accumulate(peaks.begin(), peaks.end(), 0.0) / peaks.size();
  const double cells = rows.known_residues * columns.known_residues;
  return cutoff < mean_peak * std::log(kTypicalK * cells / count) /
                      std::log(kTypicalK * kBlockSide * kBlockSide);
}

}  // namespace normalign::detail
