#include "local/cluster/job_identity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "local/rounds/list_rounds.hpp"

namespace normalign::detail {
namespace {

std::int64_t checksum_of_axes(const Axis& target, const Axis& query) {
  constexpr Position kChunk = Position{1} << 22;
  Checksum sequences;
  for (const Axis* axis : {&target, &query}) {
    for (Position from = 0; from < axis->size(); from += kChunk) {
      const Position to = std::min(from + kChunk, axis->size());
      sequences.add(axis->window({from, to}).codes() + from, to - from);
    }
  }
  return sequences.value();
}

bool lies_in_one_record(const Axis& axis, Position from, Position to) {
  if (from >= to || axis.segments().empty() || to > axis.segments().back().end) return false;
  const Segment& segment = axis.segment_at(from);
  return segment.start <= from && to <= segment.end;
}

}  // namespace

std::optional<std::int64_t> remainder_checksum(Search& search) {
  const LocalProblem& last = search.last_round();
  if (&last.target == &search.problem().target) return std::nullopt;
  return checksum_of_axes(last.target, last.query);
}

std::int64_t checksum_of_sequences(const Search& search, bool is_released) {
  const LocalProblem& problem = search.problem();
  const LocalOptions& options = search.options();
  const Comparison& sides = search.comparison();
  const bool is_map = search.plan().is_map;
  const bool sums_letters = options.seed_mask != SeedMask::kNone || (is_map && !is_released);
  std::int64_t of_axes = 0;
  if (sums_letters && !is_released) {
    Checksum layout;
    layout.add(fmt::format("{} {} {}", static_cast<int>(options.strand), problem.model.soft_mask,
                           static_cast<int>(options.circular)));
    for (const Sequences* side : {&sides.targets, &sides.queries}) {
      for (const Sequence& record : *side) layout.add(fmt::format(" {}", record.residues.size()));
      layout.add(";");
    }
    of_axes = layout.value();
  } else if (is_map) {
    of_axes = checksum_of_axes(
        Axis::of_targets(sides.targets, problem.model, options.circular),
        Axis::of_queries(sides.queries, problem.model, options.strand, options.circular));
  } else {
    of_axes = checksum_of_axes(problem.target, problem.query);
  }
  if (!sums_letters) return of_axes;
  Checksum letters;  // The axes do not show letter case.
  letters.add(std::to_string(of_axes));
  for (const Sequences* side : {&sides.targets, &sides.queries}) {
    for (const Sequence& record : *side) letters.add(record.residues);
  }
  return letters.value();
}

std::int64_t checksum_of_options(const Search& search) {
  const LocalProblem& problem = search.problem();
  const Plan& plan = search.plan();
  const ScoreModel& model = problem.model;
  Checksum options;
  options.add(fmt::format("{} {} {} {} {} {} {} {} {} {} {}", static_cast<int>(plan.kind),
                          problem.is_self, plan.length_offset, plan.threshold.millionths(),
                          plan.limit > 0, plan.min_match, plan.max_occurrences, model.unit,
                          model.gap_open, model.gap_extend, fmt::join(model.table, " ")));
  if (const LocalOptions& chosen = search.options();
      chosen.synteny || plan.kind == SearchKind::kSpaced) {
    options.add(fmt::format("{} {} {} {}", static_cast<int>(chosen.seed_mask), chosen.synteny,
                            plan.is_map, chosen.min_match.has_value()));
  }
  if (search.ends_with_long_words())
    options.add(fmt::format("{}", last_list_round(plan).long_words.word));
  if (!plan.is_map && last_list_round(plan).source == Source::kSharedWords)
    options.add(fmt::format("{} {}", plan.trimmed_identity.millionths(), plan.trimmed_length));
  if (plan.is_map) options.add(fmt::format("{}", static_cast<int>(problem.mask)));
  return options.value();
}

JobHeader header_of(const Search& search) {
  return {checksum_of_sequences(search, false), checksum_of_options(search), kDivision,
          search.comparison().shared.changes};
}

bool fits(const LocalProblem& problem, const Box& box) {
  return lies_in_one_record(problem.target, box.top, box.bottom) &&
         lies_in_one_record(problem.query, box.left, box.right);
}

bool fits(const LocalProblem& problem, const Anchor& anchor) {
  return fits(problem, anchor.box()) && problem.frame_at(anchor.row, anchor.column);
}

}  // namespace normalign::detail
