#pragma once

#include <random>
#include <string>
#include <vector>

#include "normalign/local.hpp"

namespace normalign::cases {

/// Seeded random sequences and options.
class Generator {
 public:
  explicit Generator(unsigned seed, std::string letters = "ACGT")
      : random_(seed), letters_(std::move(letters)) {}

  int between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }
  bool one_in(int chances) { return between(1, chances) == 1; }
  template <class Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
  }

  std::string residues(int length);
  /// With this many substitutions, and a fifth as many short gaps, per thousand residues.
  std::string mutated(const std::string& original, int per_thousand);

  /// With this many substitutions per thousand residues, and no gap.
  std::string substituted(std::string original, int per_thousand);

  struct Pair {
    Sequences targets;
    Sequences queries;
  };
  /// A few records, about `length` residues a side, with planted, inverted, duplicated and tandem
  /// stretches, lower case and runs of N.
  Pair related_records(int length);
  /// Odd scores, with a cutoff that chance seldom reaches but the planted stretches do.
  LocalOptions options();

 private:
  Sequences records(const std::string& prefix, int length, const std::vector<std::string>& motifs);

  std::mt19937 random_;
  std::string letters_;
};

/// NORMALIGN_TEST_ROUNDS multiplies the number of random cases, for a longer hunt.
unsigned case_count(unsigned usual);

std::string reverse_complement(const std::string& bases);

std::string lower_case(std::string letters);

struct Columns {
  std::int64_t matches = 0;
  std::int64_t mismatches = 0;
  std::vector<std::int64_t> gaps;  ///< Their lengths; a deletion's is negative.

  [[nodiscard]] std::int64_t pairs() const { return matches + mismatches; }
};
Columns columns_of(const std::vector<Alignment>& alignments);

/// The rows of --preset genome.
std::vector<Alignment> genome_map(const Sequences& targets, const Sequences& queries,
                                  LocalOptions options = {});
std::vector<Alignment> genome_map(const std::string& target, const std::string& query,
                                  const LocalOptions& options = {});
/// Of both versions of a place, between flanks that are the same.
std::vector<Alignment> map_between_flanks(Generator& generate, const std::string& in_target,
                                          const std::string& in_query, bool exact = false);

/// Places and scores, a line each, for comparing lists.
std::string outline(const std::vector<Alignment>& alignments);

/// Fails the test unless every CIGAR fits its coordinates and residues and has its score, and the
/// list is in order, above the threshold, and keeps to its masks.
void expect_sound(const std::vector<Alignment>& alignments, const Sequences& targets,
                  const Sequences& queries, const LocalOptions& options);

}  // namespace normalign::cases
