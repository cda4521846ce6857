#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

/// Every method gives an optimal alignment. They may differ in which of several they give.
enum class GlobalMethod {
  kAuto,    ///< The fastest: only the cells that score bounds cannot rule out.
  kNw,      ///< Needleman-Wunsch-Gotoh over the whole matrix.
  kFogsaa,  ///< Branch and bound, after Chakraborty and Bandyopadhyay (2013).
};

/// The sequences whose overhangs cost nothing.
enum class FreeEnds { kNone, kTarget, kQuery, kBoth };

/// Each member is the flag of the same name.
struct GlobalOptions {
  Scoring scoring;                            ///< Match, mismatch and gap scores, and the alphabet.
  GlobalMethod method = GlobalMethod::kAuto;  ///< The algorithm.
  /// From 0 to 1; kFogsaa only. Gives up, with an approximate result, once no alignment can score
  /// as well as one in which this share of the shorter sequence matches.
  std::optional<Decimal> min_similarity;
  /// Free overhangs are left out of the alignment. Not for kFogsaa.
  FreeEnds free_ends = FreeEnds::kNone;
};

/// The work a job did.
struct GlobalStats {
  std::string method;      ///< "auto", "nw" or "fogsaa".
  std::string simd;        ///< The instruction set, as simd_name() spells it.
  int threads = 0;         ///< How many it could use.
  std::int64_t cells = 0;  ///< Matrix cells computed, counting repeats; 0 for kFogsaa.
  std::int64_t nodes = 0;  ///< Nodes that kFogsaa visited; 0 for the other methods.
  double seconds = 0;      ///< Wall time, summed over the pairs.
  std::int64_t pairs = 1;  ///< How many pairs of records these figures cover.
};

struct GlobalResult {
  Alignment alignment;       ///< Optimal, unless it is approximate.
  bool approximate = false;  ///< min_similarity ended the search, so a better alignment may exist.
  GlobalStats stats;         ///< The work that it took.
};

/// An optimal alignment of the whole target with the whole query, on the plus strand. End gaps
/// cost what other gaps do, unless they are free. Warns if the query looks reverse-complemented or
/// rotated. Throws InputError if the job needs more memory than there is.
GlobalResult global(const Sequence& target, const Sequence& query,
                    const GlobalOptions& options = {}, const Execution& execution = {});

/// global() of every query with every target, under one alphabet. Calls `visit` on the caller's
/// thread, query by query and for each the best target first, and returns the work of them all.
GlobalStats global_all(const Sequences& targets, const Sequences& queries,
                       const std::function<void(const GlobalResult&)>& visit,
                       const GlobalOptions& options = {}, const Execution& execution = {});

/// The JSON of `global --stats`.
void write_stats(std::ostream& out, const GlobalStats& stats);

}  // namespace normalign
