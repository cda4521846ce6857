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

ChangeCounts count_changes(const std::shared_ptr<const MapTarget>& target, const Sequences& windows,
                           const LocalOptions& options, Strands strands,
                           const Execution& execution) {
  // The search proper has stages of the same names, so this shows only one of its own.
  Monitor shown(execution);
  target->sparse_words(shown);
  shown.begin_stage("estimating scores", 1);
  Execution unseen = execution;
  unseen.on_progress = nullptr;
  Monitor monitor(unseen);

  const ScoreModel model = model_of(options);
  const Axis columns = Axis::of_queries(windows, model, strands, Circular::kNone, Layout::kSorted);
  Plan plan = make_plan(options, model, target->axis(), columns, false);
  WorkCounters work;
  const LocalProblem problem{model,
                             target->axis(),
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
  ChangeCounts counts;
  for (const Row& row : map.align(map.backbone(), {}).rows) counts.add(problem, row.path());
  return counts;
}

}  // namespace

FittedScores estimate_scores(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options, SharedWork& shared,
                             const Execution& execution) {
  constexpr BaseShares kEven = {0.25, 0.25, 0.25, 0.25};
  // Every matrix of ours gives the same codes, so the axes outlast this one.
  const ScoreModel model = model_of(sample_options(fit_scores({}, kEven, kEven)));
  const Axis columns =
      Axis::of_queries(queries, model, Strands::kPlus, Circular::kNone, Layout::kSortedOnDemand);
  const std::shared_ptr<const MapTarget> target =
      shared.map_targets->get(targets, model, options.circular, SeedMask::kAuto);
  const auto fit = [&](const ChangeCounts& counts) {
    return fit_scores(counts, base_shares_of(target->axis()), base_shares_of(columns));
  };
  if (target->axis().known_bases() == 0 || columns.known_bases() == 0) return fit({});
  if (!shared.changes)
    shared.changes = count_changes(target, windows_of(columns), sample_options(fit({})),
                                   options.strand, execution);
  return fit(*shared.changes);
}

}  // namespace normalign::detail
