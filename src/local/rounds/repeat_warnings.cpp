#include "local/rounds/repeat_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

namespace normalign::detail {
namespace {

/// At about 100 microseconds and 2 kB each, these take a minute of CPU time and a gigabyte.
constexpr double kManyBands = 500'000;
/// Measured on primate repeats.
constexpr double kSeedsInBand = 10;
/// Long alignments have seeds too, but no more than this many for each base.
constexpr double kCollinearSeeds = 0.025;

void warn_of_abundance(const LocalProblem& problem, const Plan& plan, double bands,
                       bool& has_warned) {
  if (has_warned || bands < kManyBands) return;
  has_warned = true;
  std::vector<std::string> ways;
  if (!problem.is_self && !plan.is_per_query)
    ways.emplace_back("--preset genome gives a one-to-one map instead");
  if (plan.trimmed_identity == Decimal())
    ways.emplace_back("--preset duplications gives only long, similar copies");
  if (plan.seed_mask == SeedMask::kNone && !problem.model.soft_mask &&
      problem.target.marks_repeats())
    ways.emplace_back("--seed-mask case keeps alignments from starting in lower case");
  if (plan.limit == kNoLimit && plan.kind == SearchKind::kSeeded && !plan.keeps_chains &&
      !plan.is_per_query && problem.mask != Mask::kPairs)
    ways.emplace_back("--max-alignments stops after the best");
  problem.monitor.warn(
      fmt::format("the input is rich in repeats: aligning about {:.1f} million pairs of copies may "
                  "take minutes and gigabytes{}{}",
                  bands / 1e6, ways.empty() ? "" : "; ", fmt::join(ways, "; ")));
}

}  // namespace

void warn_if_seeds_abound(const LocalProblem& problem, const Plan& plan, std::int64_t seeds,
                          double share, bool& has_warned) {
  if (static_cast<double>(seeds) < kManyBands) return;  // Too few to judge by.
  const double collinear = kCollinearSeeds * static_cast<double>(problem.query.size()) / 2;
  warn_of_abundance(problem, plan, (static_cast<double>(seeds) / share - collinear) / kSeedsInBand,
                    has_warned);
}

void warn_if_bands_abound(const LocalProblem& problem, const Plan& plan, std::int64_t bands,
                          bool& has_warned) {
  warn_of_abundance(problem, plan, static_cast<double>(bands), has_warned);
}

void warn_of_skipped_seeds(const LocalProblem& problem, std::int64_t skipped,
                           std::int64_t max_occurrences, bool repeats_abound) {
  if (skipped == 0) return;
  problem.monitor.warn_incomplete(
      fmt::format("skipped {} seeds in repeats too frequent for --max-occurrences {}{}", skipped,
                  max_occurrences,
                  repeats_abound ? ", so some alignments between repeats are missing"
                                 : "; raise it to find more alignments between repeats"));
}

}  // namespace normalign::detail
