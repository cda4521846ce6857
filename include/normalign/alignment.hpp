#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "normalign/decimal.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

enum class Strand : char { kPlus = '+', kMinus = '-' };

/// An insertion consumes the query alone, a deletion the target alone.
enum class Op : char { kMatch = '=', kMismatch = 'X', kInsertion = 'I', kDeletion = 'D' };

struct CigarRun {
  Op op = Op::kMatch;        ///< The kind of column.
  std::uint32_t length = 0;  ///< How many columns.

  friend bool operator==(const CigarRun&, const CigarRun&) = default;
};

/// Runs along the target; on the minus strand they describe the query's reverse complement.
using Cigar = std::vector<CigarRun>;

/// Coordinates are 0-based, half-open, and on the forward strand of the whole record.
struct Alignment {
  std::size_t target = 0;                  ///< Index into the target sequences.
  std::size_t query = 0;                   ///< Index into the query sequences.
  Strand strand = Strand::kPlus;           ///< Of the query.
  std::int64_t target_start = 0;           ///< The first target residue.
  std::int64_t target_end = 0;             ///< One past the last.
  std::int64_t query_start = 0;            ///< The first query residue, on the forward strand.
  std::int64_t query_end = 0;              ///< One past the last.
  Decimal score;                           ///< The pairs' scores less the gaps' costs.
  Cigar cigar;                             ///< Its columns.
  std::optional<double> normalized_score;  ///< Set by local().
  /// How many alignments as good unrelated sequences would give. Set with LocalOptions::expect.
  std::optional<double> evalue;
  /// Set by local() under `synteny`: the collinear chain, numbered from 1, the highest scoring
  /// first.
  std::optional<std::int64_t> chain;
  /// Set by local() on the rows of an alignment that crosses the origin of a circle: its place in
  /// the list, from 1. They have its normalized score, but each its own score.
  std::optional<std::int64_t> link;
  /// Set by local() under `mapping_quality`: from 0 to 60, the Phred-scaled chance that its query
  /// residues belong elsewhere.
  std::optional<std::int64_t> mapping_quality;

  friend bool operator==(const Alignment&, const Alignment&) = default;
};

/// "12=1X3I", or "" for an empty alignment.
std::string to_string(const Cigar& cigar);

/// The aligned residues with '-' for gaps; the query is reverse-complemented on the minus strand.
struct AlignedRows {
  std::string target;  ///< One character a column.
  std::string query;   ///< Likewise.
};
AlignedRows aligned_rows(const Alignment& alignment, const Sequence& target, const Sequence& query);

}  // namespace normalign
