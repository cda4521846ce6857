#include "local/preset/sample.hpp"

#include <algorithm>

#include "core/builtin_matrices.hpp"
#include "local/rounds/map.hpp"

namespace normalign::detail {
namespace {

/// In the order of a sorted axis, so that the file's does not matter.
Sequences windows_of(const Axis& axis) {
  const std::int64_t total = total_length(stretches_of(axis));
  const std::int64_t length =
      std::clamp(total / tuning::kBasesPerSampleBase / tuning::kSampleWindows,
                 tuning::kShortestSampleWindow, tuning::kLongestSampleWindow);
  const std::int64_t step = std::max(total / tuning::kSampleWindows, length);
  Sequences windows;
  std::int64_t passed = 0;
  for (const Segment& segment : axis.segments()) {
    const std::string& letters = axis.records()[segment.record].residues;
    // A window that runs past its record goes on in the next.
    for (std::int64_t start = passed / step * step - passed; start < segment.residues();
         start += step) {
      const std::int64_t from = std::max<std::int64_t>(start, 0);
      if (from < start + length)
        windows.push_back({"", letters.substr(from, start + length - from)});
    }
    passed += segment.residues();
  }
  return windows;
}

LocalOptions sample_options(const FittedScores& scores) {
  LocalOptions options{.length_offset = tuning::kSampleOffset,
                       .threshold = tuning::kSampleThreshold,
                       .mask = Mask::kResidues,
                       .seed_mask = SeedMask::kAuto,
                       .synteny = true};
  options.scoring.alphabet = Alphabet::kDna;
  options.scoring.matrix = base_matrix(scores.pairs, Decimal(-1));
  options.scoring.gap_open = scores.gap_open;
  options.scoring.gap_extend = scores.gap_extend;
  return options;
}

ScoreModel model_of(const LocalOptions& options) {
  return make_score_model(options.scoring, Defaults::kNormalizedLocal, {}, {});
}

}  // namespace

FittedScores estimate_scores(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options, MapTargetCache& cache,
                             const Execution& execution) {
  constexpr BaseShares kEven = {0.25, 0.25, 0.25, 0.25};
  // Every matrix of ours gives the same codes, so the axes outlast this one.
  ScoreModel model = model_of(sample_options(fit_scores({}, kEven, kEven)));
  const Axis all_columns =
      Axis::of_queries(queries, model, Strands::kPlus, Circular::kNone, Layout::kSortedOnDemand);
  Monitor shown(execution);
  const std::shared_ptr<const MapTarget> target =
      cache.get(targets, model, options.circular, SeedMask::kAuto, shown);
  const auto fit = [&](const ChangeCounts& counts) {
    return fit_scores(counts, base_shares_of(target->axis), base_shares_of(all_columns));
  };
  if (target->axis.known_bases() == 0 || all_columns.known_bases() == 0) return fit({});

  // The search proper has stages of the same names, so this shows only one of its own.
  shown.begin_stage("estimating scores", 1);
  Execution unseen = execution;
  unseen.on_progress = nullptr;
  Monitor monitor(unseen);
  const LocalOptions own = sample_options(fit({}));
  model = model_of(own);
  const Sequences windows = windows_of(all_columns);
  const Axis columns =
      Axis::of_queries(windows, model, options.strand, Circular::kNone, Layout::kSorted);
  Plan plan = make_plan(own, model, target->axis, columns, false);
  WorkCounters work;
  const LocalProblem problem{model,
                             target->axis,
                             columns,
                             false,
                             plan.length_offset,
                             Ratio{plan.threshold.millionths(), model.unit}.reduced(),
                             Mask::kResidues,
                             resolve_simd(execution.simd),
                             monitor,
                             work};
  plan.rounds = {plan_rounds(plan, problem).front()};
  plan.centres_gaps = false;  // It would add mismatches.
  SearchLog log;
  Map map(problem, plan, target, log);
  AlignedPieces pieces = map.align_first_round({});
  ChangeCounts counts;
  for (const Row& row : pieces.rows) counts.add(problem, row.path());
  return fit(counts);
}

}  // namespace normalign::detail
