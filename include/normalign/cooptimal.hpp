#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

// Alignments are distinct when their columns are, so the order of two adjacent gaps matters.
// Everything here needs a byte per pair of residues, and throws InputError if that will not fit.
namespace normalign {

struct CooptimalOptions {
  Scoring scoring;  ///< Match, mismatch and gap scores, and the alphabet.
  /// Aligns substrings. A co-optimal local alignment scores above zero, and has no prefix or
  /// suffix that could be dropped without loss.
  bool local = false;
};

/// Of the optimal alignments, one with the most identical pairs, and then the fewest runs of them.
/// There is none only if `local` is set and no pair scores above zero.
std::optional<Alignment> cooptimal(const Sequence& target, const Sequence& query,
                                   const CooptimalOptions& options = {},
                                   const Execution& execution = {});

/// The number of optimal alignments, in decimal digits because it outgrows every integer type.
std::string count_cooptimal(const Sequence& target, const Sequence& query,
                            const CooptimalOptions& options = {}, const Execution& execution = {});

/// Every optimal alignment, one at a time. Keeps no reference to its arguments.
class CooptimalAlignments {
 public:
  CooptimalAlignments(const Sequence& target, const Sequence& query,
                      const CooptimalOptions& options = {}, const Execution& execution = {});
  CooptimalAlignments(CooptimalAlignments&& other) noexcept;
  CooptimalAlignments& operator=(CooptimalAlignments&& other) noexcept;
  ~CooptimalAlignments();

  /// Nothing after the last. Takes time in proportion to the alignment's length.
  std::optional<Alignment> next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A run of one letter whose length was changed.
struct HomopolymerEdit {
  bool in_query = false;        ///< Otherwise in the target.
  std::int64_t start = 0;       ///< 0-based, in the whole record before any edit.
  char letter = 'N';            ///< The run's letter.
  std::int64_t old_length = 0;  ///< Before the edit.
  std::int64_t new_length = 0;  ///< After it.

  friend bool operator==(const HomopolymerEdit&, const HomopolymerEdit&) = default;
};

struct EditedPair {
  Sequence target;                     ///< With its edits made.
  Sequence query;                      ///< Likewise.
  std::vector<HomopolymerEdit> edits;  ///< In the order of the alignment.
};

/// Copies of the sequences, evened out wherever cooptimal() aligns two runs of one letter that
/// differ in length. If the longer run has three residues, the shorter grows to three; if it has
/// more, it shrinks to the shorter.
EditedPair edit_homopolymers(const Sequence& target, const Sequence& query,
                             const CooptimalOptions& options = {}, const Execution& execution = {});

/// The `edits` field: "target:5:A2>3;query:9:C5>4" with positions from 1, or "none".
std::string describe_edits(const std::vector<HomopolymerEdit>& edits);

}  // namespace normalign
