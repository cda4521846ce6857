#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>

#include "normalign/sequence.hpp"

namespace normalign {

struct LocalResult;

/// The records of the VCF that `--structural` writes, by kind.
struct Differences {
  std::int64_t substitutions = 0;   ///< Of one base.
  std::int64_t small_indels = 0;    ///< Under 50 bases; all that follow are of 50 or more.
  std::int64_t deletions = 0;       ///< Stretches that the query lacks.
  std::int64_t insertions = 0;      ///< Stretches that the target lacks, but for duplications.
  std::int64_t duplications = 0;    ///< Insertions that repeat their neighbouring bases.
  std::int64_t inversions = 0;      ///< Stretches that are turned round in place.
  std::int64_t replacements = 0;    ///< Stretches with other DNA in their place.
  std::int64_t translocations = 0;  ///< Junctions of two distant places of the target.
};

/// How alike a query genome and the target are.
struct Summary {
  std::string genome;               ///< The query's name; summarize() leaves it empty.
  std::int64_t alignments = 0;      ///< How many there are.
  std::int64_t target_length = 0;   ///< The residues that were searched.
  std::int64_t query_length = 0;    ///< Likewise.
  std::int64_t target_aligned = 0;  ///< Those of them that face a residue or a gap of under 50.
  std::int64_t query_aligned = 0;   ///< Likewise.
  std::int64_t matches = 0;         ///< Pairs of equal residues, in any letter case.
  std::int64_t mismatches = 0;      ///< The other pairs, but for those with N or another code.
  /// Unset for protein, and for alignments that overlap.
  std::optional<Differences> differences;

  /// 100 x matches / (matches + mismatches + small indels); nothing if nothing is aligned.
  [[nodiscard]] std::optional<double> ani() const;
  [[nodiscard]] double target_percent_aligned() const;
  [[nodiscard]] double query_percent_aligned() const;
};

/// Throws InputError if an alignment does not fit the sequences.
Summary summarize(const LocalResult& result, const Sequences& targets, const Sequences& queries);

/// The TSV of `--summary`.
void write_summaries(std::ostream& out, std::span<const Summary> summaries);

}  // namespace normalign
