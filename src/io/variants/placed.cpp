#include "io/variants/placed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "io/text.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

bool holds_stretch(const Sequence& sequence, BaseRange range, std::int64_t length) {
  return range.start >= sequence.residues_before && range.size() == length &&
         range.end <= sequence.residues_before + std::ssize(sequence.residues);
}

using NamedRange = std::tuple<std::string_view, std::int64_t, std::int64_t>;

std::optional<std::string> overlap_of_neighbours(const std::vector<NamedRange>& ranges,
                                                 std::string_view side) {
  for (std::size_t i = 1; i < ranges.size(); ++i) {
    const auto& [name, start, end] = ranges[i];
    const std::int64_t earlier_end = std::get<2>(ranges[i - 1]);
    if (start >= earlier_end || name != std::get<0>(ranges[i - 1])) continue;
    return fmt::format("{} {} at {}-{}", side, in_quotes(name), start + 1,
                       std::min(end, earlier_end));
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::size_t> record_numbers(std::span<const Sequence> sequences) {
  std::unordered_map<std::string_view, std::size_t> first;
  std::vector<std::size_t> numbers;
  numbers.reserve(sequences.size());
  for (const Sequence& sequence : sequences) {
    numbers.push_back(first.emplace(sequence.name, numbers.size()).first->second);
  }
  return numbers;
}

ColumnCounts fitted_columns(const Alignment& alignment, std::span<const Sequence> targets,
                            std::span<const Sequence> queries) {
  const ColumnCounts counts = count_columns(alignment.cigar);
  const std::int64_t pairs = counts.matches + counts.mismatches;
  if (alignment.target < targets.size() && alignment.query < queries.size() &&
      holds_stretch(targets[alignment.target], {alignment.target_start, alignment.target_end},
                    pairs + counts.deleted) &&
      holds_stretch(queries[alignment.query], {alignment.query_start, alignment.query_end},
                    pairs + counts.inserted)) {
    return counts;
  }
  throw InputError("cannot write an alignment that does not fit the sequences given with it");
}

std::vector<Placed> place_all(std::span<const Alignment> alignments,
                              std::span<const Sequence> targets, std::span<const Sequence> queries,
                              std::span<const std::size_t> records) {
  std::vector<Placed> placed;
  for (const Alignment& each : alignments) {
    const ColumnCounts counts = fitted_columns(each, targets, queries);
    if (counts.matches + counts.mismatches == 0) continue;
    placed.push_back(
        {&each, &targets[each.target], &queries[each.query], records[each.target], counts.matches});
  }
  return placed;
}

void sort_along_target(std::vector<Placed>& alignments) {
  std::ranges::stable_sort(alignments, {}, [](const Placed& each) {
    return std::tuple(each.record, each.alignment->target_start, each.alignment->target_end);
  });
}

std::optional<std::string> first_overlap(std::span<const Placed> alignments) {
  std::vector<NamedRange> in_target;
  std::vector<NamedRange> in_query;
  for (const Placed& each : alignments) {
    in_target.emplace_back(each.target->name, each.in_target().start, each.in_target().end);
    in_query.emplace_back(each.query->name, each.in_query().start, each.in_query().end);
  }
  if (auto overlap = overlap_of_neighbours(in_target, "target")) return overlap;
  std::ranges::sort(in_query);
  return overlap_of_neighbours(in_query, "query");
}

}  // namespace normalign::detail
