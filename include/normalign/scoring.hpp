#pragma once

#include <optional>
#include <string>
#include <vector>

#include "normalign/decimal.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

enum class Alphabet { kAuto, kDna, kProtein };

/// The score of every pair of letters.
struct SubstitutionMatrix {
  std::string name;             ///< A built-in matrix's name, or the file's path.
  std::string letters;          ///< Upper case, each once.
  std::vector<Decimal> scores;  ///< Row by row: a row is a target letter, a column a query letter.
};

/// A built-in matrix (BLOSUM45/50/62/80/90, PAM30/70/250), or else a file in NCBI layout.
SubstitutionMatrix load_matrix(const std::string& name_or_path);

/// A gap of k residues costs gap_open + k * gap_extend. The four scores are non-negative, and one
/// left unset takes the default for the job and the alphabet.
struct Scoring {
  std::optional<Decimal> match;              ///< Added for a pair of identical residues.
  std::optional<Decimal> mismatch;           ///< Subtracted for any other pair.
  std::optional<Decimal> gap_open;           ///< Subtracted once for each gap.
  std::optional<Decimal> gap_extend;         ///< Subtracted for each residue of a gap.
  std::optional<SubstitutionMatrix> matrix;  ///< Replaces match and mismatch.
  Alphabet alphabet = Alphabet::kAuto;       ///< kAuto tells it from the letters.
  bool soft_mask = false;                    ///< Lower-case letters count as N (X in protein).
};

/// The alphabet in which these records are scored together. Warns of scores that have no effect,
/// and of input that looks soft-masked. Throws InputError for DNA against protein, or a letter
/// that has no score.
Alphabet check_inputs(const Scoring& scoring, const Sequences& targets, const Sequences& queries,
                      const Execution& execution = {});

}  // namespace normalign
