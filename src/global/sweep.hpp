#pragma once

#include <cstddef>
#include <cstdint>

#include "global/problem.hpp"
#include "normalign/execution.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

/// Which FutureBound rules cells out.
enum class Pruning { kNone, kByLetters, kByWords };

struct SweepOptions {
  Pruning pruning = Pruning::kByWords;
  Simd simd = Simd::kScalar;  ///< Never kAuto.
  int threads = 1;
  /// Checkpoints may always take this much, and for long sequences a few bytes a residue more.
  std::size_t checkpoint_bytes = std::size_t{32} << 20U;
  /// Below this, starting threads costs more than it saves.
  double least_cells_to_share = 1e8;
};

struct SweepResult {
  Cigar cigar;  ///< With a free overhang at its start, but not at its end.
  std::int64_t cells = 0;
  /// Roughly how many cells the future bound could not rule out.
  std::int64_t viable_cells = 0;
};

/// Needleman-Wunsch-Gotoh, anti-diagonal by anti-diagonal. The alignment is the same for any
/// options.
SweepResult align_by_sweep(const GlobalProblem& problem, const SweepOptions& options,
                           Monitor& monitor);

}  // namespace normalign::detail
