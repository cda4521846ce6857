#pragma once

#include <cstdint>
#include <type_traits>

#include "simd/dispatch.hpp"

namespace normalign::detail {

__extension__ using Int128 = __int128;

/// The solver's matrix is computed in strips of this many rows, on every instruction set.
constexpr int kStripRows = 32;
/// Spare values that a StripJob's arrays need on both sides, for lanes ahead of or behind the
/// strip.
constexpr int kStripPadding = 16;

/// A score table with this many letters and a wildcard, as in DNA, is looked up in vectors.
constexpr int kBlendedCodes = 4;

constexpr int kByteScoreBias = 192;

/// A bit for each row of a strip, as wide as a lane where that is wide enough.
template <class Value>
using RowBits = std::conditional_t<(8 * sizeof(Value) < kStripRows), std::uint32_t, Value>;

/// Affine Smith-Waterman over kStripRows rows and `width` columns. Everything to the left is zero.
/// The caller keeps scores and penalties within a quarter of Value's range.
template <class Value>
struct StripJob {
  const std::uint8_t* rows = nullptr;
  /// The first column's code, and the way to the next. kStripPadding more must be readable.
  const std::uint8_t* columns = nullptr;
  int column_step = 1;
  int width = 0;
  Value padding = 0;              ///< A column code that matches nothing.
  Value* wide_columns = nullptr;  ///< Room for the codes as lanes.
  Value match = 0;
  Value mismatch = 0;
  const Value* table = nullptr;  ///< If set, replaces match and mismatch.
  int table_stride = 0;
  /// Whether every column code from kBlendedCodes on scores like that one, and not above zero.
  bool blends_table = false;
  /// If set, the strip has only A, C, G, T and padding, and these are their 16 scores plus
  /// kByteScoreBias. Padding then scores minus that.
  const std::uint8_t* byte_table = nullptr;
  Value gap_first = 0;  ///< The penalty of a gap's first residue.
  Value gap_next = 0;
  /// Both or neither: per column, a bit for each row that may not pair, or may not be entered.
  const RowBits<Value>* no_pair = nullptr;
  const RowBits<Value>* dead = nullptr;
  const Value* top_score = nullptr;  ///< The row above; index -1 is the corner.
  const Value* top_gap = nullptr;    ///< What a vertical gap brings into the first row.
  Value* bottom_score = nullptr;
  Value* bottom_gap = nullptr;
  Value* column_max = nullptr;  ///< Optional.
  /// If set, receives every score, kStripRows a step. With k = kStripRows / lanes, row r of column
  /// c is at step c + r / k, and within it at (r % k) * lanes + lanes - 1 - r / k.
  Value* cells = nullptr;
};

template <class Value>
struct StripKernel {
  int lanes = 1;
  /// Returns the strip's greatest score, unless the job asks for each column's.
  Value (*run)(const StripJob<Value>&) = nullptr;
};

/// From the fastest and loosest upper bound to the tightest; docs/exact.md explains them.
enum class ScanDesign {
  kTwoRows,     ///< As kSharedGaps, but two rows a step, so gaps open and close on even rows only.
  kSharedGaps,  ///< One gap value for kColumnsPerGap columns, running both down and across.
  kExactGaps,   ///< The affine recurrence itself.
};

/// The columns of a group. Hits name a group and kScanHitRows rows.
constexpr int kExactGapColumns = 4;
constexpr int kSharedGapColumns = 8;
/// A gap pays for all of these at once on leaving them; the profile makes up the difference.
constexpr int kColumnsPerGap = 4;
constexpr int kScanHitRows = 64;
constexpr int kScanBlockRows = 512;

/// Saturating Smith-Waterman over up to kScanBlockRows rows, in which every lane has its own
/// columns. Value's minimum stands for zero. All arrays hold whole, aligned vectors.
template <class Value>
struct ScanJob {
  ScanDesign design = ScanDesign::kExactGaps;  ///< The others need 8 bits.
  const std::uint8_t* rows = nullptr;
  int row_count = 0;  ///< Whole steps.
  int column_groups = 0;
  const Value* profile = nullptr;  ///< By group, from -1, then row code, then column.
  int code_count = 0;
  Value gap_open = 0;
  Value gap_extend = 0;
  Value inflow = 0;  ///< Assumed at each lane's left edge.
  int first_tested_group = 0;
  Value hit_above = 0;  ///< A pair that takes a score above this is hit.

  Value* edge = nullptr;  ///< Room for two per column: the row above, and on return the last.
  void (*hit)(void* context, int first_row, int lane, int column_group) = nullptr;
  void* context = nullptr;
};

template <class Value>
struct ScanKernel {
  int lanes = 1;
  void (*run)(const ScanJob<Value>&) = nullptr;
};

struct StripKernels {
  StripKernel<std::int16_t> narrowest;
  StripKernel<std::int32_t> narrow;
  StripKernel<std::int64_t> wide;
  StripKernel<Int128> widest;
};

struct ScanKernels {
  ScanKernel<std::int8_t> narrow;
  ScanKernel<std::int16_t> wide;
};

NORMALIGN_DECLARE_PER_ISA(StripKernels strip_kernels())
NORMALIGN_DECLARE_PER_ISA(ScanKernels scan_kernels())

}  // namespace normalign::detail
