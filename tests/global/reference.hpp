#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>

#include "normalign/global.hpp"

// Plain solvers and seeded inputs for the tests of global().
namespace normalign::global_test {

struct Expected {
  Decimal score;
  std::string cigar;  ///< The optimum that, read from the end, prefers a pair and then a deletion.
};

/// Tries every alignment.
Expected enumerate(const Sequence& target, const Sequence& query, const Scoring& scoring);
/// Gotoh's three full matrices.
Expected gotoh(const Sequence& target, const Sequence& query, const Scoring& scoring);
/// The score of a CIGAR. Throws unless it spans both sequences and marks each pair rightly.
Decimal rescore(const Cigar& cigar, const Sequence& target, const Sequence& query,
                const Scoring& scoring);

Scoring dna_scores(double match, double mismatch, double gap_open, double gap_extend);

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// From 0 to `most`.
  std::size_t up_to(std::size_t most) { return engine_() % (most + 1); }
  Sequence sequence(std::size_t length, std::string_view letters);
  /// A copy with an edit about every `spacing` residues; a few are long gaps or duplications.
  Sequence relative(const Sequence& source, std::size_t spacing, std::string_view letters);
  /// Match scores or a lopsided matrix over ACGTN, often with zeros, for lanes of every width.
  Scoring scoring();

 private:
  std::mt19937_64 engine_;
};

}  // namespace normalign::global_test
