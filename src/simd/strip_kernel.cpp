// Each lane owns a few consecutive rows of the strip and runs one column behind the lane that owns
// the rows above, so no lane waits for another and no gap needs a correction pass.

#include "simd/lanes.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail::NORMALIGN_ISA {
namespace {

/// The scores, but zero in each lane whose column has that lane's row bit.
template <class Value, class L>
typename L::Vector unless_set(const RowBits<Value>* columns, const RowBits<Value>* row_bits,
                              typename L::Vector scores) {
  const typename L::Vector zero = L::all(0);
  if constexpr (std::is_same_v<RowBits<Value>, Value>) {
    return L::if_equal(L::load(columns) & L::load(row_bits), zero, scores, zero);
  } else {
    Value is_set[L::kCount];
    for (int lane = 0; lane < L::kCount; ++lane)
      is_set[lane] = (columns[lane] & row_bits[lane]) != 0;
    return L::if_equal(L::load(is_set), zero, scores, zero);
  }
}

template <class Value, class L, bool kTable, bool kMasked>
void run_strip(const StripJob<Value>& shared_job) {
  using Vector = typename L::Vector;
  constexpr int kLanes = L::kCount;
  constexpr int kDepth = kStripRows / kLanes;
  const StripJob<Value> job = shared_job;  // A copy cannot alias the output.

  Value row_codes[kDepth][kLanes];
  RowBits<Value> row_bits[kDepth][kLanes];
  for (int row = 0; row < kStripRows; ++row) {
    const int lane = kLanes - 1 - row / kDepth;
    row_codes[row % kDepth][lane] = kTable ? job.rows[row] * job.table_stride : job.rows[row];
    row_bits[row % kDepth][lane] = static_cast<RowBits<Value>>(std::uint64_t{1} << row);
  }
  const Vector zero = L::all(0);
  const Vector match = L::all(job.match);
  const Vector mismatch = L::all(job.mismatch);
  const Vector gap_first = L::all(job.gap_first);
  const Vector gap_next = L::all(job.gap_next);

  Vector left[kDepth];
  Vector across[kDepth];
  for (int k = 0; k < kDepth; ++k) left[k] = across[k] = zero;
  Vector corner = L::shift_in(zero, L::all(job.top_score[-1]));
  Vector down = zero;
  Vector best = zero;

  for (int step = 0; step < job.width + kLanes - 1; ++step) {
    const int column = step - (kLanes - 1);  // of lane 0, which owns the last rows
    const Vector codes = L::load(job.columns + column);
    Vector diagonal = corner;
    corner = L::shift_in(left[kDepth - 1], L::all(job.top_score[step]));
    down = L::shift_in(down, L::all(job.top_gap[step]));
    best = L::shift_in(best, zero);
#pragma GCC unroll 8
    for (int k = 0; k < kDepth; ++k) {
      Vector score;
      if constexpr (kTable) {
        Value pairs[kLanes];
        for (int lane = 0; lane < kLanes; ++lane) {
          pairs[lane] = job.table[row_codes[k][lane] + job.columns[column + lane]];
        }
        score = diagonal + L::load(pairs);  // H(i-1, j-1) + s(i, j)
      } else {
        score = diagonal + L::if_equal(L::load(row_codes[k]), codes, match, mismatch);
      }
      if constexpr (kMasked) score = unless_set<Value, L>(job.no_pair + column, row_bits[k], score);
      score = L::max(L::max(L::max(score, zero), across[k]), down);  // H(i, j)
      // The living cells are convex, so a gap that runs on past a dead cell meets no other.
      if constexpr (kMasked) score = unless_set<Value, L>(job.dead + column, row_bits[k], score);
      const Vector opened = score - gap_first;
      across[k] = L::max(across[k] - gap_next, opened);  // E(i, j+1)
      down = L::max(down - gap_next, opened);            // F(i+1, j)
      best = L::max(best, score);
      diagonal = left[k];
      left[k] = score;
    }
    job.bottom_score[column] = L::first(left[kDepth - 1]);
    job.bottom_gap[column] = L::first(down);
    job.column_max[column] = L::first(best);
    if (job.cells != nullptr) {
      Value* const cells = job.cells + static_cast<std::ptrdiff_t>(step) * kStripRows;
#pragma GCC unroll 8
      for (int k = 0; k < kDepth; ++k) L::store(&cells[k * kLanes], left[k]);
    }
  }
}

template <class Value, class L>
void run_any_strip(const StripJob<Value>& job) {
  if (job.table != nullptr) {
    job.no_pair != nullptr ? run_strip<Value, L, true, true>(job)
                           : run_strip<Value, L, true, false>(job);
  } else {
    job.no_pair != nullptr ? run_strip<Value, L, false, true>(job)
                           : run_strip<Value, L, false, false>(job);
  }
}

template <class Value, class L = Lanes<Value>>
StripKernel<Value> strip_kernel() {
  return {L::kCount, run_any_strip<Value, L>};
}

}  // namespace

StripKernels strip_kernels() {
#if defined(NORMALIGN_ISA_scalar)
  const StripKernel<Int128> widest = strip_kernel<Int128>();
#else
  const StripKernel<Int128> widest = scalar::strip_kernels().widest;
#endif
#if defined(NORMALIGN_ISA_avx512)
  // Thirty-two lanes would spend much of a narrow span starting and finishing.
  const StripKernel<std::int16_t> narrowest = avx2::strip_kernels().narrowest;
#else
  const StripKernel<std::int16_t> narrowest = strip_kernel<std::int16_t>();
#endif
  return {narrowest, strip_kernel<std::int32_t>(), strip_kernel<std::int64_t>(), widest};
}

}  // namespace normalign::detail::NORMALIGN_ISA
