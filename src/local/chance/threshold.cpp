#include "local/chance/threshold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>

#include "local/chance/trial.hpp"

namespace normalign::detail {
namespace {

/// More chance alignments than this are a flood.
constexpr double kFlood = 1000;
/// A smaller comparison is quick and has few alignments, whatever the threshold.
constexpr double kLeastCellsToFlood = 1e5;
/// The chance alignments left by a value that is chosen or advised in place of one that floods.
constexpr double kTrickle = 0.01;
constexpr double kTrickleTolerance = 10;

/// The double nearest to the rounded decimal, so that it prints short and is the same on any
/// system.
double to_digits(double value, int digits) {
  const std::string text = fmt::format("{:.{}e}", value, digits - 1);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

ScoreModel default_model(Alphabet alphabet) {
  return make_score_model({.alphabet = alphabet}, Defaults::kNormalizedLocal, {}, {});
}

bool has_default_scores(const ScoreModel& model) {
  const auto scores = [](const ScoreModel& of) {
    return std::tie(of.unit, of.gap_open, of.gap_extend, of.table);
  };
  return scores(model) == scores(default_model(model.alphabet));
}

/// The default T in proportion to the best score, so that scores which are a multiple of the
/// defaults give the same alignments.
Decimal scaled_default(const ScoreModel& model) {
  const auto best = [](const ScoreModel& of) { return of.to_decimal(of.best_pair()).to_double(); };
  const double scale = std::max(best(model), 0.0) / best(default_model(model.alphabet));
  return to_digits(default_cutoff(model.alphabet).threshold.to_double() * scale, 3);
}

std::string describe_flood(double count) {
  if (!std::isfinite(count)) return "chance alignments without end";
  if (count >= 1e6) return "millions of chance alignments";
  return fmt::format("about {:.0f} chance alignments", to_digits(count, 2));
}

/// Flags that end the flood. With L = 0 no threshold does, short of one that nothing passes.
std::string advise(const ChanceModel& chance, Decimal threshold, Decimal enough,
                   const DefaultCutoff& defaults) {
  std::string advice;
  if (enough < chance.highest_threshold()) advice = "--threshold " + enough.to_string();
  if (const auto length_offset = chance.length_offset_for(kTrickle, threshold)) {
    advice += fmt::format("{}--length-offset {}", advice.empty() ? "" : " or ", *length_offset);
  }
  if (!advice.empty()) return advice;
  const Decimal with_default =
      chance.threshold_for(kTrickle, defaults.length_offset, kTrickleTolerance);
  if (with_default >= chance.highest_threshold()) return "higher mismatch and gap penalties";
  return fmt::format("--length-offset {} with --threshold {}", defaults.length_offset,
                     with_default.to_string());
}

ThresholdChoice choose_for_count(const ChanceModel& chance, double count,
                                 std::int64_t length_offset) {
  const Decimal threshold = chance.threshold_for(count, length_offset);
  if (chance.cells() == 0 || chance.highest_threshold() == Decimal()) return {threshold, {}};
  if (threshold >= chance.highest_threshold()) {
    return {threshold,
            "--expect: chance reaches the highest normalized score there is, so nothing can pass; "
            "raise --length-offset"};
  }
  if (chance.is_reliable(threshold.to_double() * 0.99)) return {threshold, {}};
  return {
      threshold,
      "--expect: with these scores and this composition, chance alignments grow with length, so "
      "the threshold and the E-values err on the high side; raise the mismatch and gap "
      "penalties, or lower --length-offset"};
}

}  // namespace

DefaultCutoff default_cutoff(Alphabet alphabet) {
  return alphabet == Alphabet::kProtein ? DefaultCutoff{300, 0.2} : DefaultCutoff{2000, 0.035};
}

ThresholdChoice choose_threshold(const LocalOptions& options, const ScoreModel& model,
                                 const Axis& target, const Axis& query, bool is_self) {
  const ChanceModel chance(model, target, query, is_self);
  const DefaultCutoff defaults = default_cutoff(model.alphabet);
  const std::int64_t length_offset = options.length_offset.value_or(defaults.length_offset);
  if (options.expect) return choose_for_count(chance, *options.expect, length_offset);

  const Decimal threshold = options.threshold.value_or(defaults.threshold);
  const bool only_starts_here = options.best && !options.threshold;
  const bool gives_one = options.best || options.max_alignments.value_or(2) <= 1;
  if ((gives_one && !only_starts_here) || chance.cells() < kLeastCellsToFlood) {
    return {threshold, {}};
  }
  const double count = chance.expected(threshold.to_double(), length_offset);
  if (count <= kFlood) return {threshold, {}};
  if (!chance.is_reliable(threshold.to_double()) &&
      !trial_floods(model, target, query, threshold.to_double(), length_offset, kFlood)) {
    return {threshold, {}};
  }

  const Decimal enough = chance.threshold_for(kTrickle, length_offset, kTrickleTolerance);
  const Decimal suited = std::max(enough, scaled_default(model));
  if (only_starts_here) return {suited, {}};
  const std::string flood = fmt::format(
      "would flood the output: unrelated sequences of this size and composition give {}",
      describe_flood(count));
  if (options.threshold || (length_offset == defaults.length_offset && has_default_scores(model))) {
    return {threshold,
            fmt::format("a threshold of {} {}; to keep them out, use {}", threshold.to_string(),
                        flood, advise(chance, threshold, enough, defaults))};
  }
  std::string warning = fmt::format("using --threshold {}, since the default of {} {}",
                                    suited.to_string(), threshold.to_string(), flood);
  if (suited >= chance.highest_threshold()) {
    warning += "; nothing can pass that, so use " + advise(chance, threshold, enough, defaults);
  }
  return {suited, warning};
}

void set_evalues(const LocalProblem& problem, std::span<Alignment> alignments) {
  const ChanceModel chance(problem);
  // A matrix may let ambiguous letters, which the model leaves out, score higher still.
  const double highest = std::max(chance.highest_threshold().to_double(), 1e-6);
  const double lowest = problem.threshold.to_double() * problem.model.to_decimal(1).to_double();
  // The count follows T / (highest - T). Rounding that to a part in 2000 lets a long list share
  // few calculations; rounding down counts the alignments that tie.
  constexpr double kStepsPerNat = 2000;
  const auto step_of = [highest](const Alignment& alignment) {
    const double score =
        std::clamp(alignment.normalized_score.value_or(0), 1e-15, highest * (1 - 1e-9));
    return std::ceil(std::log(score / (highest - score)) * kStepsPerNat - 1.01);
  };
  std::map<double, double, std::greater<>> by_step;
  for (const Alignment& alignment : alignments) by_step.emplace(step_of(alignment), 0);
  double count = 0;  // Never falls, so that no rounding ranks a worse alignment first.
  for (auto& [step, evalue] : by_step) {
    problem.monitor.poll();
    const double threshold = std::max(highest / (1 + std::exp(-step / kStepsPerNat)), lowest);
    count = std::max(count, chance.expected(threshold, problem.length_offset));
    evalue = count < 1e-300 ? 0 : to_digits(count, 3);
  }
  for (Alignment& alignment : alignments) alignment.evalue = by_step.at(step_of(alignment));
}

}  // namespace normalign::detail
