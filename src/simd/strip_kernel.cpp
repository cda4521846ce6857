// Each lane owns a few consecutive rows of the strip and runs one column behind the lane that owns
// the rows above, so no lane waits for another and no gap needs a correction pass.

#include "simd/lanes.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail::NORMALIGN_ISA {
namespace {

constexpr int kNoByte = 0x80;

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

/// The loops have fixed lengths, so that the compiler makes vectors of them.
template <class Value>
void widen_columns(const StripJob<Value>& job, Value padding) {
  Value* const wide = job.wide_columns;
  for (std::ptrdiff_t done = 0; done < job.width; done += kStripPadding) {
    std::uint8_t codes[kStripPadding];
    if (job.column_step > 0) {
      std::memcpy(codes, job.columns + done, sizeof codes);
    } else {
      for (int first = 0; first < kStripPadding; first += 8) {
        std::uint64_t word = 0;
        std::memcpy(&word, job.columns - done - first - 7, sizeof word);
        word = __builtin_bswap64(word);
        std::memcpy(codes + first, &word, sizeof word);
      }
    }
    for (int k = 0; k < kStripPadding; ++k) wide[done + k] = codes[k];
  }
  for (Value* const side : {wide - kStripPadding, wide + job.width}) {
    for (int k = 0; k < kStripPadding; ++k) side[k] = padding;
  }
}

enum class Lookup { kEquality, kBlended, kGathered, kShuffled };

/// The scores of the strip's rows, as the lanes hold them, against a vector of columns.
template <class Value, class L, Lookup kLookup>
class RowScores {
 public:
  using Vector = typename L::Vector;
  static constexpr int kDepth = kStripRows / L::kCount;

  explicit RowScores(const StripJob<Value>& job)
      : match_(L::all(job.match)), mismatch_(L::all(job.mismatch)), table_(job.table) {
#pragma GCC unroll 32
    for (int row = 0; row < kStripRows; ++row) {
      Value(&own)[kProfiles][L::kCount] = profiles_[row % kDepth];
      const int lane = L::kCount - 1 - row / kDepth;
      if constexpr (kLookup == Lookup::kBlended) {
        const Value* const scores = job.table + job.rows[row] * job.table_stride;
        for (int code = 0; code < kProfiles; ++code) own[code][lane] = scores[code];
      } else {
        own[0][lane] = job.rows[row] * (kLookup == Lookup::kGathered ? job.table_stride : 1);
      }
    }
  }

  Vector against(int k, const Value* columns) const {
    if constexpr (kLookup == Lookup::kEquality) {
      return L::if_equal(L::load(profiles_[k][0]), L::load(columns), match_, mismatch_);
    } else if constexpr (kLookup == Lookup::kBlended) {
      Vector scores = L::load(profiles_[k][kBlendedCodes]);
#pragma GCC unroll 4
      for (Value code = 0; code < kBlendedCodes; ++code)
        scores = L::if_equal(L::load(columns), L::all(code), L::load(profiles_[k][code]), scores);
      return scores;
    } else {
      Value scores[L::kCount];
      for (int lane = 0; lane < L::kCount; ++lane)
        scores[lane] = table_[profiles_[k][0][lane] + columns[lane]];
      return L::load(scores);
    }
  }

 private:
  static constexpr int kProfiles = kLookup == Lookup::kBlended ? kBlendedCodes + 1 : 1;

  Vector match_;
  Vector mismatch_;
  const Value* table_;
  Value profiles_[kDepth][kProfiles][L::kCount];
};

/// A row's code times four and a column's code number a byte of the table. Padding numbers none.
template <class Value, class L>
class RowScores<Value, L, Lookup::kShuffled> {
 public:
  using Vector = typename L::Vector;
  static constexpr int kDepth = kStripRows / L::kCount;

  explicit RowScores(const StripJob<Value>& job) {
    Value bytes[L::kCount];
    for (std::size_t done = 0; done < sizeof bytes; done += 16)
      std::memcpy(reinterpret_cast<char*>(bytes) + done, job.byte_table, 16);
    table_ = L::load(bytes);
#pragma GCC unroll 32
    for (int row = 0; row < kStripRows; ++row) {
      const int code = job.rows[row];
      rows_[row % kDepth][L::kCount - 1 - row / kDepth] =
          static_cast<Value>(~0xFF | (code < kBlendedCodes ? 4 * code : kNoByte));
    }
  }

  Vector against(int k, const Value* columns) const {
    return L::bytes_at(table_, L::load(rows_[k]) | L::load(columns)) - L::all(kByteScoreBias);
  }

 private:
  Vector table_;
  Value rows_[kDepth][L::kCount];
};

template <class Value, class L, Lookup kLookup, bool kMasked>
[[gnu::noinline]] Value run_strip(const StripJob<Value>& shared_job) {
  using Vector = typename L::Vector;
  constexpr int kLanes = L::kCount;
  constexpr int kDepth = kStripRows / kLanes;
  const StripJob<Value> job = shared_job;  // A copy cannot alias the output.
  const RowScores<Value, L, kLookup> pairs(job);
  RowBits<Value> row_bits[kDepth][kLanes];
  for (int row = 0; kMasked && row < kStripRows; ++row) {
    row_bits[row % kDepth][kLanes - 1 - row / kDepth] =
        static_cast<RowBits<Value>>(std::uint64_t{1} << row);
  }
  const Vector zero = L::all(0);
  const Vector gap_first = L::all(job.gap_first);
  const Vector gap_next = L::all(job.gap_next);

  Vector left[kDepth];
  Vector across[kDepth];  // Never negative, so it also stands for starting afresh.
  for (int k = 0; k < kDepth; ++k) left[k] = across[k] = zero;
  Vector corner = L::shift_in(zero, L::load(job.top_score - 1));
  Vector down = zero;
  Vector best = zero;

  for (std::ptrdiff_t step = 0; step < job.width + kLanes - 1; ++step) {
    const std::ptrdiff_t column = step - (kLanes - 1);  // of lane 0, which owns the last rows
    Vector scores[kDepth];
#pragma GCC unroll 8
    for (int k = 0; k < kDepth; ++k) {  // H(i-1, j-1) + s(i, j)
      scores[k] = (k == 0 ? corner : left[k - 1]) + pairs.against(k, job.wide_columns + column);
    }
    corner = L::shift_in(left[kDepth - 1], L::load(job.top_score + step));
    down = L::shift_in(down, L::load(job.top_gap + step));
#pragma GCC unroll 8
    for (int k = 0; k < kDepth; ++k) {
      Vector score = scores[k];
      if constexpr (kMasked) score = unless_set<Value, L>(job.no_pair + column, row_bits[k], score);
      // The living cells are convex, so a gap that runs on past a dead cell meets no other.
      const auto if_alive = [&](Vector value) {
        if constexpr (kMasked) return unless_set<Value, L>(job.dead + column, row_bits[k], value);
        return value;
      };
      const Vector not_from_above = if_alive(L::max(score, across[k]));
      score = if_alive(L::max(not_from_above, down));  // H(i, j)
      const Vector opened = score - gap_first;
      across[k] = L::max(L::subtract_to_zero(across[k], gap_next), opened);  // E(i, j+1)
      // Opening anew from a vertical gap gains nothing. Leaving it out shortens the longest chain,
      // which pays where a lane has too few rows to keep the CPU busy.
      down =
          L::max(down - gap_next, kDepth > 2 ? opened : not_from_above - gap_first);  // F(i+1, j)
      best = L::max(best, score);
      left[k] = score;
    }
    // Only the first lane of each is wanted; later steps overwrite the others.
    L::store(job.bottom_score + column, left[kDepth - 1]);
    L::store(job.bottom_gap + column, down);
    if (job.column_max != nullptr) {
      L::store(job.column_max + column, best);
      best = L::shift_in(best, zero);
    }
    if (job.cells != nullptr) {
#pragma GCC unroll 8
      for (int k = 0; k < kDepth; ++k)
        L::store(job.cells + step * kStripRows + k * kLanes, left[k]);
    }
  }
  Value lanes[kLanes];
  L::store(lanes, best);
  Value most = 0;
  for (const Value score : lanes) most = score > most ? score : most;
  return most;
}

template <class Value, class L, Lookup kLookup>
Value run_masked_or_not(const StripJob<Value>& job) {
  return job.no_pair != nullptr ? run_strip<Value, L, kLookup, true>(job)
                                : run_strip<Value, L, kLookup, false>(job);
}

template <class Value, class L>
Value run_any_strip(const StripJob<Value>& job) {
  if constexpr (L::kCount > 1 && sizeof(Value) <= 4) {
    if (job.byte_table != nullptr && job.no_pair == nullptr) {
      widen_columns<Value>(job, kNoByte);
      return run_strip<Value, L, Lookup::kShuffled, false>(job);
    }
  }
  widen_columns(job, job.padding);
  if (job.table == nullptr) return run_masked_or_not<Value, L, Lookup::kEquality>(job);
  if constexpr (L::kCount > 1) {
    if (job.blends_table) return run_masked_or_not<Value, L, Lookup::kBlended>(job);
  }
  return run_masked_or_not<Value, L, Lookup::kGathered>(job);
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
