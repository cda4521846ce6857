#pragma once

#include <cstdint>
#include <iosfwd>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

// The definitions, by enumeration. Nothing here shares code with the library's recurrences.
namespace normalign::brute_force {

using Pairs = std::set<std::pair<int, int>>;

/// An alignment, spelled out. Scores are in millionths.
struct Path {
  int target_start = 0;
  int query_start = 0;
  std::string ops;  ///< One of "=XID" per column.
  std::vector<std::int64_t> column_scores;
  std::int64_t score = 0;
  Pairs pairs;

  [[nodiscard]] std::string key() const;
};

struct Case {
  Sequence target;
  Sequence query;
  Scoring scoring;

  [[nodiscard]] std::vector<Path> global_paths() const;
  /// Those that begin and end with a pair.
  [[nodiscard]] std::vector<Path> local_paths() const;
  /// Fails the test unless the alignment's coordinates, operations and score agree.
  [[nodiscard]] Path checked(const Alignment& alignment) const;
  [[nodiscard]] AlignedRows rows_of(const Path& path) const;
};
std::ostream& operator<<(std::ostream& out, const Case& given);

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  int below(std::size_t limit) { return static_cast<int>(engine_() % limit); }
  template <class Value>
  Value pick(const std::vector<Value>& values) {
    return values[below(values.size())];
  }
  std::string letters(const std::string& alphabet, int length);
  /// DNA, protein or an asymmetric matrix; linear, affine or free gaps; sometimes regions.
  Case tiny_case(int longest);

 private:
  std::mt19937 engine_;
};

Case dna_case(const std::string& target, const std::string& query, double match, double mismatch,
              double open, double extend);
std::int64_t best_score(const std::vector<Path>& paths);
int distance(const Pairs& a, const Pairs& b);

}  // namespace normalign::brute_force
