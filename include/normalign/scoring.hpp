#pragma once

#include <optional>
#include <string>
#include <vector>

#include "normalign/decimal.hpp"

namespace normalign {

enum class Alphabet { kAuto, kDna, kProtein };

/// The score of every pair of letters.
struct SubstitutionMatrix {
  std::string name;
  std::string letters;          ///< Upper case, each once.
  std::vector<Decimal> scores;  ///< Row by row: a row is a target letter, a column a query letter.
};

/// A built-in matrix (BLOSUM45/50/62/80/90, PAM30/70/250), or else a file in NCBI layout.
SubstitutionMatrix load_matrix(const std::string& name_or_path);

/// A gap of k residues costs gap_open + k * gap_extend. The four scores are non-negative, and one
/// left unset takes the default for the job and the alphabet.
struct Scoring {
  std::optional<Decimal> match;
  std::optional<Decimal> mismatch;
  std::optional<Decimal> gap_open;
  std::optional<Decimal> gap_extend;
  std::optional<SubstitutionMatrix> matrix;  ///< Replaces match and mismatch.
  Alphabet alphabet = Alphabet::kAuto;
  bool soft_mask = false;  ///< Lower-case letters count as N (X in protein).
};

}  // namespace normalign
