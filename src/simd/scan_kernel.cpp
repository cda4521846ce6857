// The exact search's filter. Lanes are independent and share each row's letter, so a pair's score
// is one load. kScanColumns columns stay in registers while the rows stream through the L1 cache.

#include "simd/lanes.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail::NORMALIGN_ISA {
namespace {

template <class Value>
[[gnu::noinline]] void flag_lanes(const ScanJob<Value>& job, typename Lanes<Value>::Vector peak,
                                  int first_row, int group) {
  Value peaks[Lanes<Value>::kCount];
  Lanes<Value>::store(peaks, peak);
  for (int lane = 0; lane < Lanes<Value>::kCount; ++lane) {
    if (peaks[lane] > job.flag_above) job.flag(job.context, first_row, lane, group);
  }
}

template <class Value, bool kJoinedGaps>
void run_scan(const ScanJob<Value>& job) {
  using L = Lanes<Value>;
  using Vector = typename L::Vector;
  constexpr std::ptrdiff_t kLanes = L::kCount;
  constexpr std::ptrdiff_t kCodeStride = kScanColumns * kLanes;
  constexpr int kRowGroups = kScanBlockRows / kScanFlagRows;
  const Vector open = L::all(job.gap_open);
  const Vector extend = L::all(job.gap_extend);
  const Vector inflow = L::all(job.inflow);
  const Vector zero = L::all(std::numeric_limits<Value>::min());
  const int row_count = job.row_count;

  // A gap value here has paid for its opening but not yet for the residue it is about to take.
  struct Side {
    Vector score;
    Vector gap;
  } side[kScanBlockRows];
  std::uint32_t profile_offset[kScanBlockRows];
  for (int row = 0; row < row_count; ++row) {
    side[row] = {inflow, inflow};
    profile_offset[row] = job.rows[row] * kCodeStride;
  }

  Vector corner = inflow;
  for (int group = 0; group < job.column_groups; ++group) {
    const Value* const profile = job.profile + group * kCodeStride * job.code_count;
    Value* const edge = job.edge + group * kCodeStride * 2;
    Vector above[kScanColumns];
    Vector down[kScanColumns];
#pragma GCC unroll 8
    for (int c = 0; c < kScanColumns; ++c) {
      above[c] = L::load(edge + kLanes * 2 * c);
      down[c] = L::load(edge + kLanes * (2 * c + 1));
    }
    Vector above_left = corner;
    corner = above[kScanColumns - 1];

    Vector peaks[kRowGroups];
    Vector highest = zero;
    for (int first_row = 0; first_row < row_count; first_row += kScanFlagRows) {
      const int end_row =
          first_row + kScanFlagRows < row_count ? first_row + kScanFlagRows : row_count;
      Vector peak = zero;

      for (int row = first_row; row < end_row; ++row) {
        const Value* const pairs = profile + profile_offset[row];
        Vector diagonal = above_left;
        above_left = side[row].score;
        Vector across = side[row].gap;
#pragma GCC unroll 8
        for (int c = 0; c < kScanColumns; ++c) {
          const Vector paired = L::add_saturating(diagonal, L::load(pairs + kLanes * c));
          diagonal = above[c];
          if constexpr (kJoinedGaps) {
            const Vector gap = L::subtract_saturating(L::max(across, down[c]), extend);  // G(i, j)
            above[c] = L::max(paired, gap);                                              // H(i, j)
            across = down[c] = L::max(gap, L::subtract_saturating(paired, open));
          } else {
            across = L::subtract_saturating(across, extend);     // E(i, j)
            down[c] = L::subtract_saturating(down[c], extend);   // F(i, j)
            above[c] = L::max(L::max(paired, down[c]), across);  // H(i, j)
            const Vector opened = L::subtract_saturating(above[c], open);
            across = L::max(across, opened);
            down[c] = L::max(down[c], opened);
          }
        }
        side[row].score = above[kScanColumns - 1];
        side[row].gap = across;
        peak = L::max(peak, above[kScanColumns - 1]);
      }
      peaks[first_row / kScanFlagRows] = peak;
      highest = L::max(highest, peak);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kScanColumns; ++c) {
      L::store(edge + kLanes * 2 * c, above[c]);
      L::store(edge + kLanes * (2 * c + 1), down[c]);
    }

    if (group < job.first_tested_group || !L::any_above(highest, L::all(job.flag_above))) continue;
    for (int first_row = 0; first_row < row_count; first_row += kScanFlagRows) {
      flag_lanes(job, peaks[first_row / kScanFlagRows], first_row, group);
    }
  }
}

template <class Value>
ScanKernel<Value> scan_kernel() {
  return {Lanes<Value>::kCount, [](const ScanJob<Value>& job) {
            job.joined_gaps ? run_scan<Value, true>(job) : run_scan<Value, false>(job);
          }};
}

}  // namespace

ScanKernels scan_kernels() { return {scan_kernel<std::int8_t>(), scan_kernel<std::int16_t>()}; }

}  // namespace normalign::detail::NORMALIGN_ISA
