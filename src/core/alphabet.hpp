#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign::detail {

/// Counts over an even sample of the residues, so that a genome costs no more than a gene.
struct Composition {
  std::int64_t sampled = 0;
  std::int64_t lower_case = 0;
  std::int64_t bases = 0;      ///< A, C, G, T and U.
  std::int64_t wildcards = 0;  ///< N and X.
  std::int64_t foreign = 0;    ///< No IUPAC nucleotide code.
  /// Letters that DNA would not have, if two of the four bases are nearly absent: the foreign
  /// ones, and the codes that stand for an absent base, as the S and Y of silk do.
  std::int64_t unexplained = 0;
};
Composition sample_composition(std::span<const Sequence> sequences);

/// scoring.alphabet, with kAuto resolved. Throws InputError for DNA against protein.
Alphabet detect_alphabet(const Scoring& scoring, std::span<const Sequence> targets,
                         std::span<const Sequence> queries);

/// A warning, if detect_alphabet() had to guess, or was told to take DNA and protein for one kind.
std::optional<std::string> doubt_about_alphabet(const Scoring& scoring,
                                                std::span<const Sequence> targets,
                                                std::span<const Sequence> queries);

}  // namespace normalign::detail
