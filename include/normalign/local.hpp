#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <set>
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
  kPairs,     ///< Pairing the very residues that it paired (Waterman and Eggert).
  kQuery,     ///< Any later alignment that contains one of its query residues.
  kTarget,    ///< Any later alignment that contains one of its target residues.
};

/// Whose records are circles.
enum class Circular { kNone, kTarget, kQuery, kBoth };

/// The repeats from which no alignment may start. Any may run through one, at its true score.
enum class SeedMask {
  kNone,  ///< There are none.
  kCase,  ///< The lower-case bases.
  kAuto,  ///< Those, and what is too frequent in the input or of low complexity.
};

/// A set of other options, which may depend on the input.
enum class Preset {
  kGenome,  ///< A one-to-one map of two genomes, with scores fitted to them.
  kShort,   ///< The places of primers, probes, reads and exons of 20 bases or more.
  /// Every pair of copies of `min_length` (1,000) columns and `min_identity` (0.9) or more.
  kDuplications,
};

/// Each member is the flag of the same name. One left unset takes a default that suits the input.
struct LocalOptions {
  Scoring scoring;  ///< Match, mismatch and gap scores, and the alphabet.
  /// L in score / (|a| + |b| + L). A larger one favours longer alignments.
  std::optional<std::int64_t> length_offset;
  std::optional<Decimal> threshold;  ///< T, which the normalized score must exceed.
  Strands strand = Strands::kBoth;   ///< The query's strands to search.
  Mask mask = Mask::kBox;            ///< What a reported alignment forbids.
  bool exact = false;                ///< Scans the whole matrix, and so misses nothing.
  bool fixed_bands = false;          ///< The published heuristic: whole diagonals, never grown.
  std::optional<std::int64_t> min_match;   ///< The shortest exact match that is a seed.
  std::optional<std::int64_t> band_width;  ///< In diagonals.
  std::optional<std::int64_t> min_weight;  ///< The total length of seeds that a band needs.
  /// Seeds more frequent than this in the target are skipped.
  std::optional<std::int64_t> max_occurrences;
  /// Only the best alignment that has a seed, or with `exact` the optimal one. The default
  /// threshold does not apply.
  bool best = false;
  std::optional<std::int64_t> max_alignments;  ///< Only the first so many.
  std::optional<double> expect;  ///< Replaces threshold: how many alignments chance may give.
  /// Leaves out alignments with a smaller share of matching columns. The search is unchanged.
  std::optional<Decimal> min_identity;
  std::optional<Preset> preset;          ///< Chooses the options that are not given.
  SeedMask seed_mask = SeedMask::kNone;  ///< Where no seed may lie.
  /// Groups the alignments into collinear chains, drops weak ones that no chain supports, and looks
  /// again between a chain's neighbours.
  bool synteny = false;
  /// Gives every query record a list of its own, to which masks, `best` and `max_alignments` apply.
  /// The lists come in the order of the records.
  bool per_query = false;
  /// Lets an alignment cross the origin of those records. It is given as rows that share a link.
  Circular circular = Circular::kNone;
  /// No flag: fills LocalResult::bands, as a report needs.
  bool keep_bands = false;
  /// No flag: the names, such as "mask", of options that were chosen although they may hold their
  /// default value, so that a preset leaves them alone. Option::set() adds to it.
  std::set<std::string> given;
  /// Leaves out alignments with fewer columns. Those that stay are the same.
  std::optional<std::int64_t> min_length;
  /// Sets Alignment::mapping_quality, from the other places that a query's residues have.
  bool mapping_quality = false;
  /// Cuts an alignment that is under `min_identity` down to its longest parts that reach it.
  bool trim_to_identity = false;
  /// With `per_query`: an ambiguity code in a query matches the bases that it stands for.
  bool degenerate = false;
};

/// One round of a search's plan. Each works on what the rounds before it have left.
struct RoundStats {
  std::string name;             ///< Where its anchors come from.
  double threshold = 0;         ///< What its alignments are above.
  std::int64_t runs = 0;        ///< Zero if it proved needless.
  std::int64_t seeds = 0;       ///< As in LocalStats.
  std::int64_t alignments = 0;  ///< Those that it added; chains may drop some later.
  double seconds = 0;           ///< Of all its runs.
};

/// The values a search chose and the work it did.
struct LocalStats {
  std::string search;                ///< "seeded", "fixed-bands" or "exact".
  std::string simd;                  ///< The instruction set, as simd_name() spells it.
  int threads = 0;                   ///< How many it could use.
  std::int64_t length_offset = 0;    ///< L, as given or chosen.
  Decimal threshold;                 ///< T, as given or chosen; with `best`, the last one tried.
  std::int64_t min_match = 0;        ///< As given or chosen; 0 in an exact search.
  std::int64_t band_width = 0;       ///< Likewise.
  std::int64_t min_weight = 0;       ///< Likewise.
  std::int64_t max_occurrences = 0;  ///< Likewise.
  std::int64_t seeds = 0;            ///< Maximal exact matches found.
  std::int64_t skipped_seeds = 0;    ///< Those left out as too frequent.
  std::int64_t bands = 0;            ///< Regions handed to the solver.
  std::int64_t cells = 0;            ///< Matrix cells computed, counting repeats.
  std::int64_t dinkelbach_iterations = 0;               ///< Summed over the regions.
  std::vector<std::pair<std::string, double>> seconds;  ///< By stage, in order.
  std::string flags;  ///< With a preset, the flags that give the same result without it.
  std::vector<RoundStats> rounds;  ///< The plan, in order.
};

/// The cells of a rectangle that lie on a range of diagonals. Coordinates are as in Alignment.
/// A cell's diagonal is its query position minus its target position; on the minus strand that
/// query position counts from the start of the whole record's reverse complement.
struct Band {
  std::size_t target = 0;           ///< Index into the target sequences.
  std::size_t query = 0;            ///< Index into the query sequences.
  Strand strand = Strand::kPlus;    ///< Of the query.
  std::int64_t target_start = 0;    ///< The first target residue.
  std::int64_t target_end = 0;      ///< One past the last.
  std::int64_t query_start = 0;     ///< The first query residue, on the forward strand.
  std::int64_t query_end = 0;       ///< One past the last.
  std::int64_t first_diagonal = 0;  ///< The lowest diagonal.
  std::int64_t last_diagonal = 0;   ///< Inclusive.
  std::int64_t weight = 0;          ///< The total length of its matches.

  friend auto operator<=>(const Band&, const Band&) = default;
};

/// What a local search found.
struct LocalResult {
  std::vector<Alignment> alignments;  ///< Best first.
  LocalStats stats;                   ///< The values chosen and the work done.
  std::vector<Band> bands;  ///< With keep_bands, those that the search started from, sorted.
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
/// A template, so that a braced list means Sequences.
template <std::same_as<Index> Target>
LocalResult local_self(const Target& index, const LocalOptions& options = {},
                       const Execution& execution = {});

/// The JSON of `local --stats`.
void write_stats(std::ostream& out, const LocalResult& result);

}  // namespace normalign
