#pragma once

#include <span>

#include "normalign/alignment.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {

/// Throws UsageError unless every alignment lies within the sequences it names.
inline void check_within(std::span<const Alignment> alignments, const Sequences& targets,
                         const Sequences& queries) {
  const auto within = [](const Sequences& sequences, std::size_t index, std::int64_t start,
                         std::int64_t end) {
    if (index >= sequences.size()) return false;
    const Sequence& sequence = sequences[index];
    return sequence.residues_before <= start && start <= end &&
           end <= sequence.record_length() - sequence.residues_after;
  };
  for (const Alignment& one : alignments) {
    if (!within(targets, one.target, one.target_start, one.target_end) ||
        !within(queries, one.query, one.query_start, one.query_end)) {
      throw UsageError("an alignment lies outside the sequences given with it");
    }
  }
}

}  // namespace normalign::detail
