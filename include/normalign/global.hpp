#pragma once

#include <cstdint>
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
  Scoring scoring;
  GlobalMethod method = GlobalMethod::kAuto;
  /// From 0 to 1; kFogsaa only. Gives up, with an approximate result, once no alignment can score
  /// as well as one in which this share of the shorter sequence matches.
  std::optional<Decimal> min_similarity;
  /// Free overhangs are left out of the alignment. Not for kFogsaa.
  FreeEnds free_ends = FreeEnds::kNone;
};

/// The work a job did.
struct GlobalStats {
  std::string method;  ///< "auto", "nw" or "fogsaa".
  std::string simd;
  int threads = 0;
  std::int64_t cells = 0;  ///< Matrix cells computed, counting repeats; 0 for kFogsaa.
  std::int64_t nodes = 0;  ///< Nodes that kFogsaa visited; 0 for the other methods.
  double seconds = 0;
};

struct GlobalResult {
  Alignment alignment;
  bool approximate = false;  ///< min_similarity ended the search, so a better alignment may exist.
  GlobalStats stats;
};

/// An optimal alignment of the whole target with the whole query, on the plus strand. End gaps
/// cost what other gaps do, unless they are free. Warns if the query looks reverse-complemented or
/// rotated. Throws InputError if the job needs more memory than there is.
GlobalResult global(const Sequence& target, const Sequence& query,
                    const GlobalOptions& options = {}, const Execution& execution = {});

}  // namespace normalign
