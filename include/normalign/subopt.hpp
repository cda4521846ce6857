#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

/// Each member is the flag of the same name.
struct SuboptOptions {
  Scoring scoring;                ///< Match, mismatch and gap scores, and the alphabet.
  std::int64_t max_distance = 0;  ///< The greatest k.
  /// Unset for an optimal alignment; two empty rows for the empty one. Without its gaps, each row
  /// is its whole sequence or a stretch that occurs there once.
  std::optional<AlignedRows> initial;
  /// Aligns substrings. An alignment then begins and ends with a pair, or is empty.
  bool local = false;
  bool all = false;                    ///< Every tie for each k, not only one.
  std::int64_t max_alignments = 1000;  ///< For each k; a warning says if ties were left out.
};

/// A best alignment among those at trace distance k from the initial one: k aligned pairs belong
/// to one of the two and not to the other.
struct KAlignment {
  std::int64_t k = 0;   ///< The trace distance.
  Alignment alignment;  ///< No other at that distance scores more.
};

/// The k-alignments for every k up to max_distance that some alignment reaches, by rising k.
std::vector<KAlignment> subopt(const Sequence& target, const Sequence& query,
                               const SuboptOptions& options = {}, const Execution& execution = {});

/// SuboptOptions::initial from an aligned FASTA file. The rows are chosen by name where that tells
/// them apart, and else by order. Throws InputError, naming the file, if they do not fit the pair.
AlignedRows read_initial_rows(const std::string& path, const Sequence& target,
                              const Sequence& query, const Scoring& scoring = {});

}  // namespace normalign
