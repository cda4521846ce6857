#include "local/chance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

#include "local/dp/sweep.hpp"

namespace normalign::detail {
namespace {

constexpr Position kBlockSide = 256;
constexpr Position kBlocksPerSide = 4;
constexpr double kFlood = 1000;
/// Karlin and Altschul's K varies little, and enters only through a logarithm.
constexpr double kKarlinK = 0.1;
constexpr int kTrialMatch = 1024;

struct Sample {
  Sequences letters;
  double known_residues = 0;
};

Sample draw(const Axis& axis, const ScoreModel& model, std::minstd_rand& random) {
  std::vector<std::int64_t> ends(model.code_count);
  std::string letter_of(model.code_count, '?');
  for (char letter = '!'; letter < 'a'; ++letter) letter_of[model.code_of[letter]] = letter;
  for (int code = 0; code < model.code_count; ++code)
    ends[code] = model.is_ambiguous[code] ? 0 : axis.code_counts()[code];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Sample sample{{Sequence{}}, static_cast<double>(ends.back())};
  for (Position k = 0; ends.back() > 0 && k < kBlockSide * kBlocksPerSide; ++k) {
    const auto pick =
        static_cast<std::int64_t>((std::uint64_t{random()} << 20U ^ random()) % ends.back());
    sample.letters[0].residues +=
        letter_of[std::upper_bound(ends.begin(), ends.end(), pick) - ends.begin()];
  }
  return sample;
}

}  // namespace

bool chance_floods(const LocalProblem& problem) {
  std::minstd_rand random;
  const Sample rows = draw(problem.target, problem.model, random);
  const Sample columns = draw(problem.query, problem.model, random);
  const double cells = rows.known_residues * columns.known_residues;
  if (cells < 100 * kFlood) return false;

  const Axis target = Axis::of_targets(rows.letters, problem.model);
  const Axis query = Axis::of_queries(columns.letters, problem.model, Strands::kPlus);
  WorkCounters uncounted;
  const LocalProblem trial{problem.model, target,       query,           false,    0, {},
                           Mask::kBox,    problem.simd, problem.monitor, uncounted};
  const Weights exact(problem.model, problem.threshold);
  const Frame frame = *trial.frame_of(target.segments()[0], query.segments()[0]);
  Sweep<std::int32_t> sweep(trial, exact.scaled_generously(kTrialMatch, exact.best_pair), {frame});
  std::array<std::int32_t, kBlocksPerSide * kBlocksPerSide> peaks{};
  for (Position row = frame.box.top; row < frame.box.bottom; row += kStripRows) {
    const std::span<const std::int32_t> maxima = sweep.run({row, frame.box.left, frame.box.right});
    for (Position block = 0; block < kBlocksPerSide; ++block) {
      std::int32_t& peak = peaks[(row - frame.box.top) / kBlockSide * kBlocksPerSide + block];
      peak = std::max(peak, greatest(maxima.subspan(block * kBlockSide, kBlockSide)));
    }
  }

  const double cutoff = static_cast<double>(problem.cutoff(problem.threshold)) /
                        static_cast<double>(exact.best_pair) * kTrialMatch;
  if (peaks.back() > 3 * peaks.front()) {  // Scores grow with length, not with its logarithm.
    const double per_residue = static_cast<double>(peaks.back()) / (kBlockSide * kBlocksPerSide);
    if (per_residue * std::min(rows.known_residues, columns.known_residues) > cutoff) return true;
  }
  const double mean_peak = std::accumulate(peaks.begin(), peaks.end(), 0.0) / peaks.size();
  return cutoff < mean_peak * std::log(kKarlinK * cells / kFlood) /
                      std::log(kKarlinK * kBlockSide * kBlockSide);
}

}  // namespace normalign::detail
