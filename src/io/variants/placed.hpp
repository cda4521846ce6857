#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/cigar.hpp"
#include "io/write/bases.hpp"
#include "normalign/alignment.hpp"

namespace normalign::detail {

/// Differences of this many bases or more are structural.
constexpr std::int64_t kLeastStructural = 50;

/// Half-open, on the forward strand of a whole record.
struct BaseRange {
  std::int64_t start = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t size() const { return end - start; }
};

/// An alignment with the sequences that it fits.
struct Placed {
  const Alignment* alignment;
  const Sequence* target;
  const Sequence* query;
  /// The first target of that name, since a caller may pass several regions of one record.
  std::size_t record;
  std::int64_t matches;

  [[nodiscard]] bool is_minus() const { return alignment->strand == Strand::kMinus; }
  [[nodiscard]] BaseRange in_target() const {
    return {alignment->target_start, alignment->target_end};
  }
  [[nodiscard]] BaseRange in_query() const {
    return {alignment->query_start, alignment->query_end};
  }
  [[nodiscard]] StrandedBases target_bases(BaseRange range) const {
    return {residues_between(*target, range.start, range.end), false};
  }
  /// Turned the target's way.
  [[nodiscard]] StrandedBases query_bases(BaseRange range) const {
    return {residues_between(*query, range.start, range.end), is_minus()};
  }
};

/// For each sequence, the first of the same name.
std::vector<std::size_t> record_numbers(std::span<const Sequence> sequences);

/// The alignment's columns. Throws InputError unless it lies within the sequences.
ColumnCounts fitted_columns(const Alignment& alignment, std::span<const Sequence> targets,
                            std::span<const Sequence> queries);

/// Those alignments that pair a residue. `records` are the record_numbers() of the targets.
std::vector<Placed> place_all(std::span<const Alignment> alignments,
                              std::span<const Sequence> targets, std::span<const Sequence> queries,
                              std::span<const std::size_t> records);

void sort_along_target(std::vector<Placed>& alignments);

/// Where two alignments first share a residue, as "target 'chr1' at 5-9". They are sorted.
std::optional<std::string> first_overlap(std::span<const Placed> alignments);

}  // namespace normalign::detail
