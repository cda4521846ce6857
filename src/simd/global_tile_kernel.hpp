#pragma once

#include <cstddef>
#include <cstdint>

#include "simd/dispatch.hpp"

// Gotoh's recurrences in the difference form of Suzuki and Kasahara (2018), which keeps every value
// within a range set by the scores alone. The matrix is cut into square tiles. The tiles of one
// anti-diagonal are independent, so each takes a vector lane; one such anti-diagonal is a step.
namespace normalign::detail::tiles {

constexpr int kSide = 4;

// A tile's inputs are four groups of kSide values. Each is a score less the best score of the cell
// that lies diagonally before the cell it enters.
constexpr int kLeft = 0;              ///< The best score on its left, by row.
constexpr int kInsertion = kSide;     ///< The score of entering by an insertion, by row.
constexpr int kAbove = 2 * kSide;     ///< The best score above it, by column.
constexpr int kDeletion = 3 * kSide;  ///< The score of entering by a deletion, by column.
constexpr int kInputs = 4 * kSide;

constexpr int kMaxLanes = 64;
constexpr int kMaxSteps = 64;    ///< Per call.
constexpr int kMaxTiles = 1024;  ///< Output per call, so that the work stays in the L1 cache.
/// How far a call may read before and after the letters of its own tiles.
constexpr int kOverread = kMaxSteps + kMaxLanes;
constexpr int kLogStride = kMaxSteps + kMaxLanes;

/// Lines of one value per tile.
template <class Value>
struct Lines {
  Value* first = nullptr;
  std::ptrdiff_t stride = 0;
};

/// Tiles count from the top right end of the input. Each step adds one at the bottom left.
template <class Lane>
struct Job {
  Lines<const Lane> input;
  int input_tiles = 0;
  /// What a gap that leaves either end of the input pays to open: 0, down to -gap_open.
  Lane top_gap = 0;
  Lane bottom_gap = 0;
  /// What it gains for each residue: more than 0 only along a border that is a free overhang.
  Lane top_slope = 0;
  Lane bottom_slope = 0;
  int steps = 0;
  /// Receives the inputs of tiles [output_begin, output_end) after the last step. Only the tiles
  /// that those depend on are computed. output_begin is at most `steps`.
  Lines<Lane> output;
  int output_begin = 0;
  int output_end = 0;
  /// If set, receives kInputs lines of kLogStride values before each step. Needs
  /// an output of one tile.
  Lane* log = nullptr;

  /// kSide lines of letters, or with a profile kSide lines of gains for each column letter.
  Lines<const Lane> rows;
  /// kSide lines, last tile first, pointing at the columns of input tile 0.
  Lines<const Lane> columns;
  int profile_letters = 0;  ///< 0 scores by `match` and `mismatch`.
  Lane match = 0;
  Lane mismatch = 0;
  Lane gap_open = 0;
};

// Lane is a signed integer of 8, 16, 32 or 64 bits.
NORMALIGN_DECLARE_PER_ISA(template <class Lane> void run_job(const Job<Lane>& job))

}  // namespace normalign::detail::tiles
