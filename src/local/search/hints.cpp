#include "local/search/hints.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/letters.hpp"

namespace normalign::detail {

namespace {

/// What `--preset short` places, and where it beats the defaults.
constexpr Position kShortestPlaced = 20;
constexpr Position kLongestShortQuery = 1000;

/// Of each record once, sorted.
std::vector<Position> record_lengths(const Axis& axis) {
  std::vector<Position> lengths;
  for (const Segment& segment : axis.segments()) {
    if (segment.strand == axis.segments().front().strand) lengths.push_back(segment.residues());
  }
  std::sort(lengths.begin(), lengths.end());
  return lengths;
}

bool has_lower_case(const Sequences& records) {
  return std::ranges::any_of(records, [](const Sequence& record) {
    return std::ranges::any_of(record.residues, [](char letter) { return is_lower(letter); });
  });
}

std::string lowering_flags(const LocalProblem& problem, const LocalOptions& options) {
  if (options.expect) return "raise --expect";
  return problem.length_offset > 0 ? "lower --threshold or --length-offset" : "lower --threshold";
}

}  // namespace

void hint_if_same(const Sequences& targets, const Sequences& queries, const Execution& execution) {
  const auto same = [](const Sequence& a, const Sequence& b) {
    return a.name == b.name && a.residues_before == b.residues_before && a.residues == b.residues;
  };
  if (!execution.on_warning || targets.empty() ||
      !std::equal(targets.begin(), targets.end(), queries.begin(), queries.end(), same)) {
    return;
  }
  execution.on_warning(
      "the target and the query are the same, so each record's match with itself hides its "
      "repeats; to compare a file with itself, give one input: `normalign local FILE`");
}

void hint_if_empty(const LocalProblem& problem, const Plan& plan, const LocalOptions& options,
                   const Sequences& targets, const Sequences& queries) {
  if (plan.limit == 0) return;
  if (plan.trimmed_identity != Decimal())
    return problem.monitor.warn(
        "no copies are long and alike enough; --min-length and --min-identity move the limits");
  if (plan.is_map && !problem.model.soft_mask && options.strand == Strands::kBoth &&
      plan.seed_mask == SeedMask::kAuto)
    return problem.monitor.warn(
        "no alignment is better than unrelated DNA of this size would give");
  const auto has_room = [&](const Axis& axis) {
    const std::vector<Position> lengths = record_lengths(axis);
    return !lengths.empty() && lengths.back() >= problem.shortest_passing();
  };
  std::vector<std::string> ways;
  const bool would_flood = !plan.threshold_warning.empty();
  if (problem.threshold.numerator > 0 && !would_flood && !plan.keeps_chains)
    ways.push_back(lowering_flags(problem, options));
  if (has_room(problem.target) && has_room(problem.query)) {  // Else no search could find more.
    if (plan.kind != SearchKind::kExact)
      ways.emplace_back(plan.min_match > 1 ? "use --exact or a lower --min-match" : "use --exact");
    if (plan.kind == SearchKind::kSpaced && plan.seed_mask == SeedMask::kCase &&
        (has_lower_case(targets) || has_lower_case(queries)))
      ways.emplace_back("use --seed-mask none");
    if (options.scoring.soft_mask && (has_lower_case(targets) || has_lower_case(queries)))
      ways.emplace_back("leave out --soft-mask");
    if (options.strand != Strands::kBoth && problem.model.alphabet == Alphabet::kDna)
      ways.emplace_back("use --strand both");
  }
  const Decimal threshold = Decimal::from_millionths(static_cast<std::int64_t>(
      Int128{problem.threshold.numerator} * problem.model.unit / problem.threshold.denominator));
  std::string advice = "no alignment is above the threshold of " + threshold.to_string();
  if (!ways.empty()) advice += fmt::format("; to widen the search, {}", fmt::join(ways, ", or "));
  if (!options.best && !options.threshold && !options.expect && !would_flood && !plan.keeps_chains)
    advice += "; --best shows the best there is";
  problem.monitor.warn(advice);
}

void hint_at_short_queries(const LocalProblem& problem, const Plan& plan,
                           const LocalOptions& options) {
  const Position shortest = problem.shortest_passing();
  if (plan.lowers_threshold || plan.limit == 0 || plan.trimmed_length > 0 ||
      shortest == Frame::kFar)
    return;
  const std::vector<Position> lengths = record_lengths(problem.query);
  const auto count = std::lower_bound(lengths.begin(), lengths.end(), shortest) - lengths.begin();
  if (count == 0) return;
  // Flags that are given would override the preset's.
  const bool preset_helps = problem.model.alphabet == Alphabet::kDna &&
                            lengths[count - 1] >= kShortestPlaced &&
                            lengths.front() <= kLongestShortQuery && !options.threshold &&
                            !options.expect && !options.synteny;
  problem.monitor.warn(
      fmt::format("{} of {} query records cannot be found, since no alignment of under {} residues "
                  "is above the threshold; {}",
                  count, lengths.size(), shortest,
                  preset_helps ? "use --preset short for primers, probes, reads and exons"
                               : lowering_flags(problem, options)));
}

void hint_at_circles(const Sequences& targets, const Sequences& queries,
                     const LocalOptions& options, Monitor& monitor) {
  const auto is_whole = [](const Sequence& record) {
    return record.record_length() == std::ssize(record.residues);
  };
  const auto first_uncut_circle = [&](const Sequences& records, Circular side) -> const Sequence* {
    const bool is_asked = options.circular == side || options.circular == Circular::kBoth;
    for (const Sequence& record : records) {
      if (is_asked && !is_whole(record)) {
        monitor.warn(fmt::format(
            "--circular: only a region of {} is given, so it is taken as linear", record.name));
        break;
      }
      if (!is_asked && record.circular && is_whole(record)) return &record;
    }
    return nullptr;
  };
  const Sequence* const target = first_uncut_circle(targets, Circular::kTarget);
  const Sequence* const query = first_uncut_circle(queries, Circular::kQuery);
  if (target == nullptr && query == nullptr) return;
  const bool needs_both =
      (target != nullptr && query != nullptr) || options.circular != Circular::kNone;
  monitor.warn(fmt::format("{} is marked circular; --circular {} lets alignments cross its origin",
                           (target != nullptr ? target : query)->name,
                           needs_both          ? "both"
                           : target != nullptr ? "target"
                                               : "query"));
}

}  // namespace normalign::detail
