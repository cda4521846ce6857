#include "local/plan/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "local/chance/threshold.hpp"
#include "local/index/suffix_index.hpp"
#include "local/problem/tuning.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kMostValue = std::numeric_limits<std::int32_t>::max();

/// Cells of the matrix for each residue of input.
double cells_per_residue(const Axis& target, const Axis& query) {
  const auto rows = static_cast<double>(target.known_bases());
  const auto columns = static_cast<double>(query.known_bases());
  return std::max(rows * columns / (rows + columns + 1), 1.0);
}

/// The rate at which the chance of a gapless score falls, per match; zero if it does not fall.
double karlin_lambda(double mismatch) {
  double low = 0;
  double high = std::log(4.0);
  for (int step = 0; step < 20; ++step) {
    const double middle = (low + high) / 2;
    (std::exp(middle) + 3 * std::exp(-middle * mismatch) < 4 ? low : high) = middle;
  }
  return low;
}

Ratio percent_of_highest(const ScoreModel& model, int percent) {
  return Ratio{model.four_matches() * percent, 800}.reduced();
}

void add_long_word_rounds(const Plan& plan, const LocalProblem& problem,
                          std::vector<Round>& rounds) {
  if (problem.mask == Mask::kPairs || shorter_side(problem) < tuning::kLeastTieredBases) return;
  // Otherwise the last round grows the same bands again, and no round spares it any.
  const bool bands_pay = uses_up_residues(problem.mask) || plan.limit != kNoLimit;
  // Few bases of a genome are in long copies, so its masks would spare the last round nothing.
  if (problem.is_self && !bands_pay) return;
  for (const tuning::LongWordRound& words : tuning::kLongWordRounds) {
    const Ratio lambda = percent_of_highest(problem.model, words.percent);
    if (!(problem.threshold < lambda) || (!words.follows_paths && !bands_pay) ||
        problem.at(lambda).shortest_passing() < tuning::kLeastSampledAlignment)
      return;
    rounds.push_back({Source::kLongWords, lambda, words});
  }
}

void add_heavy_run_rounds(const LocalProblem& problem, std::vector<Round>& rounds) {
  if (!uses_up_residues(problem.mask) || !problem.model.is_plain_dna()) return;
  for (const int percent : tuning::kHeavyRunPercents) {
    const Ratio lambda = percent_of_highest(problem.model, percent);
    if (problem.threshold < lambda) rounds.push_back({Source::kHeavyRuns, lambda});
  }
}

/// Where chance would give far more alignments than are asked for, a threshold that it does not
/// flood may already give enough.
void add_rounds_above_chance(const Plan& plan, const LocalProblem& problem,
                             std::vector<Round>& rounds) {
  const ChanceModel chance(problem);
  const double flood =
      chance.expected(problem.threshold.to_double() * problem.model.to_decimal(1).to_double(),
                      problem.length_offset);
  double count = static_cast<double>(plan.limit) / tuning::kChanceStep;
  for (int step = 0; step < tuning::kChanceRounds && count * tuning::kLeastFlood < flood;
       ++step, count *= tuning::kChanceStep) {
    const Ratio lambda{chance.threshold_for(count, problem.length_offset).millionths(),
                       problem.model.unit};
    if (!(problem.threshold < lambda && lambda < Ratio{problem.model.best_pair(), 2})) return;
    rounds.push_back({Source::kCandidates, lambda});
  }
}

/// The words that suffice for all that is asked for, if long ones do.
std::optional<tuning::LongWordRound> words_for_last_round(const Plan& plan,
                                                          const LocalProblem& problem) {
  if (plan.kind != SearchKind::kSeeded || plan.has_band_options || plan.lowers_threshold ||
      problem.shortest_passing() < tuning::kLeastSampledAlignment)
    return std::nullopt;
  const double identity = plan.trimmed_identity.to_double();
  if (identity >= tuning::kLeastCopyIdentity && !plan.is_per_query && problem.mask != Mask::kPairs)
    return tuning::kCopyWords;
  if (shorter_side(problem) < tuning::kLeastTieredBases) return std::nullopt;
  if (identity < tuning::kLeastLongWordIdentity &&
      problem.threshold < percent_of_highest(problem.model, tuning::kLeastLongWordPercent))
    return std::nullopt;
  tuning::LongWordRound words = tuning::kHighThresholdWords;
  for (const tuning::LongWordRound& higher : tuning::kLongWordRounds) {
    // What an upper round misses, a later one finds; the last must be a tenth more careful.
    if (problem.threshold < percent_of_highest(problem.model, higher.percent + 10)) continue;
    return tuning::LongWordRound{0,
                                 higher.word,
                                 higher.target_step,
                                 higher.query_step,
                                 words.max_occurrences,
                                 words.weight_percent};
  }
  return words;
}

std::vector<Round> list_rounds(const Plan& plan, const LocalProblem& problem) {
  std::vector<Round> rounds;
  // A record that is masked as a query but not as a target leaves no smaller self-comparison.
  const bool has_remainder =
      !plan.is_per_query &&
      !(problem.is_self && uses_up_rows(problem.mask) != uses_up_columns(problem.mask));
  const std::optional<tuning::LongWordRound> last_words = words_for_last_round(plan, problem);
  if (has_remainder && plan.limit > 0 && !(last_words && last_words->follows_paths)) {
    if (plan.kind == SearchKind::kSeeded) add_long_word_rounds(plan, problem, rounds);
    if (plan.kind == SearchKind::kExact) add_heavy_run_rounds(problem, rounds);
    if (plan.limit != kNoLimit &&
        (plan.kind == SearchKind::kSeeded || plan.kind == SearchKind::kExact))
      add_rounds_above_chance(plan, problem, rounds);
  }
  if (plan.kind == SearchKind::kExact && !plan.lowers_threshold) {
    if (const auto filter = word_filter_for(problem, plan.trimmed_identity, plan.trimmed_length)) {
      rounds.push_back({Source::kSharedWords, problem.threshold, {}, *filter});
      return rounds;
    }
  }
  rounds.push_back({last_words ? Source::kLongWords : Source::kCandidates, problem.threshold,
                    last_words.value_or(tuning::LongWordRound())});
  return rounds;
}

}  // namespace

std::int64_t shorter_side(const LocalProblem& problem) {
  const std::span<const Segment> columns = problem.query.segments();
  const int strands = !columns.empty() && columns.front().strand != columns.back().strand ? 2 : 1;
  return std::min(problem.target.known_bases(), problem.query.known_bases() / strands);
}

std::vector<Round> plan_rounds(const Plan& plan, const LocalProblem& problem) {
  std::vector<Round> rounds;
  if (plan.is_map) {
    for (const Source source : {Source::kSparseWords, Source::kDenseWords, Source::kRepeatWords})
      rounds.push_back({source, problem.threshold});
  } else if (plan.keeps_chains) {
    const Decimal by_chance = threshold_for_expected(problem, tuning::kChanceRows);
    rounds = list_rounds(plan, problem.at(std::max(problem.threshold,
                                                   {by_chance.millionths(), problem.model.unit})));
    // What lies between two trimmed rows would be trimmed away again.
    if (plan.trimmed_identity == Decimal())
      rounds.push_back({Source::kNeighbours, problem.threshold});
  } else {
    rounds = list_rounds(plan, problem);
  }
  for (std::size_t k = 0; k < rounds.size(); ++k) rounds[k].number = k;
  return rounds;
}

const char* name_of(const Round& round, SearchKind kind) {
  switch (round.source) {
    case Source::kLongWords: return "long words";
    case Source::kHeavyRuns: return "long matches";
    case Source::kSharedWords: return "shared words";
    case Source::kSparseWords: return "sparse words";
    case Source::kDenseWords: return "dense words";
    case Source::kRepeatWords: return "repeats";
    case Source::kNeighbours: return "gaps of chains";
    case Source::kCandidates: break;
  }
  if (kind == SearchKind::kExact) return "scan";
  return kind == SearchKind::kSpaced ? "spaced words" : "exact matches";
}

SearchKind kind_of(const LocalOptions& options, const ScoreModel& model) {
  if (options.fixed_bands) return SearchKind::kFixedBands;
  if (options.exact || model.alphabet != Alphabet::kDna) return SearchKind::kExact;
  if (!options.scoring.matrix)
    return options.seed_mask == SeedMask::kNone ? SearchKind::kSeeded : SearchKind::kSpaced;
  const bool has_seed_flag = options.min_match || options.band_width || options.min_weight ||
                             options.max_occurrences || is_given(options, "seed-mask");
  return has_seed_flag ? SearchKind::kSpaced : SearchKind::kExact;
}

bool is_map(const LocalOptions& options, const ScoreModel& model) {
  return options.synteny && uses_up_residues(options.mask) &&
         kind_of(options, model) == SearchKind::kSpaced;
}

double most_dense_words(double target_bases, bool is_map) {
  return is_map ? std::max(tuning::kDenseWords, target_bases / tuning::kBasesPerDenseWord)
                : std::max(4 * tuning::kDenseWords, target_bases / 8);
}

WordPattern Plan::dense_words(double rows, double chance_identity) const {
  if (has_min_match)
    return WordPattern::spaced(std::pow(4.0, static_cast<double>(min_match)), 0.25);
  const bool is_large_map = is_map && rows > tuning::kMostFreeSearched;
  const double hits = is_large_map ? tuning::kDenseHitsInLargeMap : tuning::kDenseHits;
  return WordPattern::spaced(std::max(rows / hits, tuning::kLeastRarity), chance_identity);
}

std::int64_t Plan::dense_occurrences(double rows, const WordPattern& words) const {
  if (has_max_occurrences) return max_occurrences;
  return static_cast<std::int64_t>(4 * rows / words.rarity) +
         (seed_mask == SeedMask::kAuto ? tuning::kFewOccurrences : tuning::kManyOccurrences);
}

Plan make_plan(const LocalOptions& options, const ScoreModel& model, const Axis& target,
               const Axis& query, bool is_self) {
  Plan plan;
  plan.length_offset = options.length_offset.value_or(default_cutoff(model.alphabet).length_offset);
  // Under --synteny a low threshold floods nothing: weak alignments need neighbours.
  ThresholdChoice choice = options.synteny && options.threshold
                               ? ThresholdChoice{*options.threshold, {}}
                               : choose_threshold(options, model, target, query, is_self);
  plan.threshold = choice.threshold;
  plan.threshold_warning = std::move(choice.warning);
  plan.keeps_bands = options.keep_bands;
  plan.is_per_query = options.per_query;
  plan.gives_evalues = options.expect.has_value();
  plan.lowers_threshold = options.best && !options.threshold && !options.expect && !options.synteny;
  plan.limit =
      options.max_alignments ? static_cast<std::size_t>(*options.max_alignments) : kNoLimit;
  if (options.best) plan.limit = std::min<std::size_t>(plan.limit, 1);
  plan.reported = plan.limit;
  if (options.synteny && plan.limit > 0) plan.limit = kNoLimit;
  if (options.mapping_quality && plan.limit > 0 && plan.limit != kNoLimit)
    plan.limit += tuning::kRivalsAligned;
  if (options.trim_to_identity) {
    plan.trimmed_identity = *options.min_identity;
    plan.trimmed_length = options.min_length.value_or(0);
  }
  plan.has_band_options =
      options.min_match || options.band_width || options.min_weight || options.max_occurrences;
  plan.kind = kind_of(options, model);
  plan.is_map = is_map(options, model);
  plan.keeps_chains = options.synteny;
  plan.cuts_unrelated =
      plan.is_map || (options.synteny && uses_up_residues(options.mask) && model.uses_matrix);
  plan.seed_mask = options.seed_mask;
  plan.has_min_match = options.min_match.has_value();
  plan.has_max_occurrences = options.max_occurrences.has_value();
  plan.gives_qualities = options.mapping_quality;
  if (plan.kind == SearchKind::kExact) return plan;
  if (plan.kind == SearchKind::kSpaced) {
    const auto rows = static_cast<double>(target.known_bases());
    plan.min_match = options.min_match.value_or(0);
    plan.max_occurrences = options.max_occurrences.value_or(0);
    const WordPattern words = plan.dense_words(rows, 0.25);
    plan.min_match = options.min_match.value_or(std::llround(std::log2(words.rarity) / 2));
    plan.band_width = options.band_width.value_or(64);
    plan.min_weight = options.min_weight.value_or(1);
    plan.max_occurrences = plan.dense_occurrences(rows, words);
    return plan;
  }

  if (options.fixed_bands) {  // The paper's Tl = 15, w = 150 and Tb = 50.
    plan.min_match = options.min_match.value_or(16);
    plan.band_width = options.band_width.value_or(150);
    plan.min_weight = options.min_weight.value_or(51);
  } else {
    const double natural =
        std::log(cells_per_residue(target, query) / tuning::kChanceMatches) / std::log(4.0);
    // A seed may be no longer than the shortest alignment that can pass.
    const double per_match =
        model.to_decimal(model.match).to_double() - 2 * plan.threshold.to_double();
    double shortest = plan.threshold.to_double() * static_cast<double>(plan.length_offset) /
                          std::max(per_match, 1e-6) +
                      1;
    // The weakest alignments that --expect lets pass seldom have a longer run of matches.
    if (options.expect) shortest = std::min(shortest, 7.0);
    plan.min_match = options.min_match.value_or(static_cast<std::int64_t>(
        std::max(std::min(std::ceil(natural), std::max(shortest, std::ceil(natural) - 2)), 1.0)));
    plan.band_width = options.band_width.value_or(64);
    plan.min_weight = options.min_weight.value_or(plan.min_match);
  }
  const std::int64_t by_chance = std::min(target.known_bases(), SuffixIndex::kBlockSize) >>
                                 (2 * std::min<std::int64_t>(plan.min_match, 30));
  plan.max_occurrences = options.max_occurrences.value_or(std::min(
      std::max<std::int64_t>(options.fixed_bands ? 4096 : 256, 64 * by_chance), kMostValue));
  return plan;
}

FlankTest choose_flank_test(const LocalProblem& problem, bool is_per_query) {
  const Weights weights(problem.model, problem.threshold);
  const auto match = static_cast<double>(weights.best_pair);
  const double mismatch = std::min(-static_cast<double>(weights.mismatch) / match, 64.0);
  const double cutoff = static_cast<double>(problem.cutoff(problem.threshold)) / match;
  const double lambda = karlin_lambda(mismatch);
  // What one query gets must not depend on how many others there are.
  const double cells =
      is_per_query ? tuning::kCellsOfLoneQuery : cells_per_residue(problem.target, problem.query);
  const tuning::Effort& effort = tuning::effort_for(problem);
  const double by_chance = lambda > 0 ? std::log(0.3 * cells / effort.chance_passes) / lambda : 0;
  return {static_cast<int>(mismatch * FlankTest::kMatch),
          static_cast<int>(std::min({by_chance, cutoff / 2, 100.0}) * FlankTest::kMatch),
          lambda > 0 && by_chance < cutoff / 2 ? effort.leaning_percent : 0};
}

}  // namespace normalign::detail
