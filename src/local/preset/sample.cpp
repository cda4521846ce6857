#include "local/preset/sample.hpp"

#include <algorithm>

#include "core/builtin_matrices.hpp"
#include "local/synteny/anchors.hpp"
#include "local/synteny/guide.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kWindows = 32;
constexpr std::int64_t kWindowLength = 3000;
constexpr std::int64_t kSampleOffset = 1000;
constexpr double kSampleThreshold = 0.02;

Sequences windows_of(const Sequences& records) {
  std::int64_t total = 0;
  for (const Sequence& record : records) total += std::ssize(record.residues);
  if (total <= kWindows * kWindowLength) return records;
  Sequences windows;
  std::int64_t passed = 0;
  std::int64_t number = 0;
  for (const Sequence& record : records) {
    // A window that runs past its record goes on in the next.
    for (; number < kWindows; ++number) {
      const std::int64_t start = number * (total / kWindows) - passed;
      const std::int64_t from = std::max<std::int64_t>(start, 0);
      if (from >= std::ssize(record.residues)) break;
      windows.push_back({record.name, record.residues.substr(from, start + kWindowLength - from)});
      if (start + kWindowLength > std::ssize(record.residues)) break;
    }
    passed += std::ssize(record.residues);
  }
  return windows;
}

ScoreModel model_of(const FittedScores& scores, const Sequences& windows) {
  Scoring scoring;
  scoring.alphabet = Alphabet::kDna;
  scoring.matrix = base_matrix(scores.pairs, Decimal(-1));
  scoring.gap_open = scores.gap_open;
  scoring.gap_extend = scores.gap_extend;
  return make_score_model(scoring, Defaults::kNormalizedLocal, windows, windows);
}

}  // namespace

FittedScores estimate_scores(const Sequences& targets, const Sequences& queries, Strands strands,
                             const Execution& execution) {
  constexpr BaseShares kEven = {0.25, 0.25, 0.25, 0.25};
  const Sequences windows = windows_of(targets);
  // Every matrix of ours gives the same codes, so the axes outlast this one.
  ScoreModel model = model_of(fit_scores({}, kEven, kEven), windows);
  const Axis rows = Axis::of_targets(windows, model);
  const Axis columns = Axis::of_queries(queries, model, strands);
  const auto fit = [&](const ChangeCounts& counts) {
    return fit_scores(counts, base_shares_of(rows), base_shares_of(columns));
  };
  if (rows.known_bases() == 0 || columns.known_bases() == 0) return fit({});
  model = model_of(fit({}), windows);

  // The search proper has stages of the same names, so this shows only one of its own.
  Monitor(execution).begin_stage("estimating scores", 1);
  Execution unseen = execution;
  unseen.on_progress = nullptr;
  Monitor monitor(unseen);
  WorkCounters work;
  const LocalProblem problem{
      model,           rows,
      columns,         false,
      kSampleOffset,   Ratio{Decimal(kSampleThreshold).millionths(), model.unit}.reduced(),
      Mask::kResidues, resolve_simd(execution.simd),
      monitor,         work};
  const Odds odds(problem);
  const std::vector<Chain> chains =
      chain_anchors(problem, odds, find_sample_anchors(problem, odds, windows, queries));
  ChangeCounts counts;
  for (const Path& path : list_along_chains(problem, odds, chains)) counts.add(problem, path);
  return fit(counts);
}

}  // namespace normalign::detail
