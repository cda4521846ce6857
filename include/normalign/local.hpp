#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

enum class Strands { kBoth, kPlus, kMinus };

/// What a reported alignment forbids.
enum class Mask {
  kBox,       ///< Pairing one of its target residues with one of its query residues, on its strand.
  kResidues,  ///< Any later alignment that contains one of its residues.
};

/// Each member is the flag of the same name. One left unset takes a default that suits the input.
struct LocalOptions {
  Scoring scoring;
  std::optional<std::int64_t> length_offset;
  std::optional<Decimal> threshold;
  Strands strand = Strands::kBoth;
  Mask mask = Mask::kBox;
  bool exact = false;
  bool fixed_bands = false;
  std::optional<std::int64_t> min_match;
  std::optional<std::int64_t> band_width;
  std::optional<std::int64_t> min_weight;
  std::optional<std::int64_t> max_occurrences;
  bool best = false;
  std::optional<std::int64_t> max_alignments;
  std::optional<double> expect;  ///< Replaces threshold: how many alignments chance may give.
};

/// The values a search chose and the work it did.
struct LocalStats {
  std::string search;  ///< "seeded", "fixed-bands" or "exact".
  std::string simd;
  int threads = 0;
  std::int64_t length_offset = 0;
  Decimal threshold;
  std::int64_t min_match = 0;
  std::int64_t band_width = 0;
  std::int64_t min_weight = 0;
  std::int64_t max_occurrences = 0;
  std::int64_t seeds = 0;
  std::int64_t skipped_seeds = 0;
  std::int64_t bands = 0;
  std::int64_t cells = 0;
  std::int64_t dinkelbach_iterations = 0;
  std::vector<std::pair<std::string, double>> seconds;  ///< By stage, in order.
};

struct LocalResult {
  std::vector<Alignment> alignments;  ///< Best first.
  LocalStats stats;
};

/// Target sequences that keep their suffix array from one search to the next.
/// Copies share the array, and several threads may search at once.
class Index {
 public:
  explicit Index(Sequences targets);
  [[nodiscard]] const Sequences& targets() const;

 private:
  friend struct IndexAccess;
  struct State;
  std::shared_ptr<State> state_;
};

/// The greedy list of alignments with score / (|a| + |b| + length_offset) above the threshold.
LocalResult local(const Sequences& targets, const Sequences& queries,
                  const LocalOptions& options = {}, const Execution& execution = {});
LocalResult local(const Index& index, const Sequences& queries, const LocalOptions& options = {},
                  const Execution& execution = {});

/// local() of the sequences against themselves: no trivial diagonal, and each pair of places once.
LocalResult local_self(const Sequences& sequences, const LocalOptions& options = {},
                       const Execution& execution = {});

}  // namespace normalign
