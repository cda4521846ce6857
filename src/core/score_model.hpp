#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// A residue as an index into the score table.
using Code = std::uint8_t;
using Codes = std::vector<Code>;

/// DNA scored by match and mismatch has five codes: A, C, G, T (so 3 - code is the complement),
/// and this one for everything else.
constexpr Code kUnknownBase = 4;

/// Which row of DNA defaults applies: 1/1/6/0.2 or 2/3/5/2.
enum class Defaults { kNormalizedLocal, kClassic };

struct DefaultScores {
  double match;
  double mismatch;
  double gap_open;
  double gap_extend;
};
constexpr DefaultScores dna_defaults(Defaults defaults) {
  return defaults == Defaults::kClassic ? DefaultScores{2, 3, 5, 2} : DefaultScores{1, 1, 6, 0.2};
}
/// These go with a matrix. Protein scored by --match takes the DNA defaults.
constexpr DefaultScores kProteinDefaults = {0, 0, 11, 1};

/// Scoring with every default filled in, as the smallest integers in proportion to the decimals.
struct ScoreModel {
  Alphabet alphabet = Alphabet::kDna;  ///< Never kAuto.
  bool uses_matrix = false;
  bool soft_mask = false;
  bool has_equal_matches = false;  ///< Whether every pair of identical residues scores the same.
  std::int64_t unit = 1;           ///< Millionths per integer score point.
  std::int64_t match = 0;          ///< Without a matrix only.
  std::int64_t mismatch = 0;       ///< A penalty, so not negative. Without a matrix only.
  std::int64_t gap_open = 0;
  std::int64_t gap_extend = 0;
  int code_count = 0;               ///< At most 128.
  std::vector<std::int64_t> table;  ///< code_count rows (target) by code_count columns (query).
  std::array<Code, 256> code_of{};  ///< By letter, with case and soft masking applied.
  std::array<Code, 256> complement_code_of{};  ///< By letter; DNA only.
  std::vector<bool> is_ambiguous;              ///< By code: not identical even to itself.

  [[nodiscard]] std::int64_t pair(Code target, Code query) const {
    return table[static_cast<std::size_t>(target) * code_count + query];
  }
  /// Whether the pair is '=' rather than 'X' in a CIGAR.
  [[nodiscard]] bool identical(Code target, Code query) const {
    return target == query && !is_ambiguous[target];
  }
  [[nodiscard]] std::int64_t best_pair() const;
  [[nodiscard]] std::int64_t worst_pair() const;
  /// Of DNA: the sum of what the four bases score with themselves.
  [[nodiscard]] std::int64_t four_matches() const;
  [[nodiscard]] bool is_plain_dna() const { return alphabet == Alphabet::kDna && !uses_matrix; }
  [[nodiscard]] Decimal to_decimal(std::int64_t score) const {
    return Decimal::from_millionths(score * unit);
  }
};

/// Detects the alphabet and fills in the defaults. Throws UsageError for a bad score, and
/// InputError for DNA against protein, a letter the matrix lacks, or a pair whose best score could
/// overflow a Decimal.
ScoreModel make_score_model(const Scoring& scoring, Defaults defaults,
                            std::span<const Sequence> targets, std::span<const Sequence> queries);

/// Warnings about what make_score_model() ignores or has to guess.
std::vector<std::string> scoring_warnings(const Scoring& scoring, std::span<const Sequence> targets,
                                          std::span<const Sequence> queries);

/// The minus strand is the reverse complement.
Codes encode(const Sequence& sequence, const ScoreModel& model, Strand strand = Strand::kPlus);

}  // namespace normalign::detail
