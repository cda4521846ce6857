#include "simd/global_tile_kernel.hpp"

#include <cstring>

// GCC 12 warns about the undefined vectors in its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include "simd/arch.hpp"
#pragma GCC diagnostic pop

namespace normalign::detail::tiles::NORMALIGN_ISA {
namespace {

template <class Lane>
struct OneLane {
  using Vector = Lane;
  static constexpr int kLanes = 1;

  static Vector load(const Lane* from) { return *from; }
  static void store(Lane* to, Vector value) { *to = value; }
  static Vector max(Vector a, Vector b) { return a < b ? b : a; }
  static Vector minus(Vector a, Vector b) { return static_cast<Lane>(a - b); }
  // By mask, since a branch on whether two letters match cannot be predicted.
  static Vector select(bool condition, Vector yes, Vector no) {
    return static_cast<Lane>(no ^ ((yes ^ no) & -static_cast<Lane>(condition)));
  }
};

#if defined(NORMALIGN_ISA_scalar)
template <class Lane>
struct Lanes : OneLane<Lane> {};
#else
template <class Lane>
struct Lanes {
  using Vector = xsimd::batch<Lane, detail::NORMALIGN_ISA::Arch>;
  static constexpr int kLanes = Vector::size;
  static_assert(kLanes <= kMaxLanes);

  static Vector load(const Lane* from) { return Vector::load_unaligned(from); }
  static void store(Lane* to, Vector value) { value.store_unaligned(to); }
  static Vector max(Vector a, Vector b) { return xsimd::max(a, b); }
  static Vector minus(Vector a, Vector b) { return a - b; }
  static Vector select(typename Vector::batch_bool_type condition, Vector yes, Vector no) {
    return xsimd::select(condition, yes, no);
  }
};

// Only AVX-512 has a 64-bit maximum.
template <>
struct Lanes<std::int64_t> : OneLane<std::int64_t> {};
#endif

// An odd number of cache lines for bytes, so that the lines fall in different cache sets.
constexpr std::ptrdiff_t kStride = kMaxTiles + kMaxSteps + 2 * kMaxLanes;

// Plain arrays, because a standard container's code could be shared between instruction sets.
// NOLINTBEGIN(modernize-avoid-c-arrays)

/// Computes one vector of tiles, replacing their inputs by those of the tiles to the right and
/// below.
template <class Lane, bool kProfile>
class TileVector {
  using L = Lanes<Lane>;
  using Vector = typename L::Vector;

 public:
  explicit TileVector(const Job<Lane>& job)
      : match_(job.match),
        mismatch_(job.mismatch),
        gap_open_(job.gap_open),
        row_stride_(job.rows.stride),
        column_stride_(job.columns.stride),
        profile_letters_(job.profile_letters) {}

  [[gnu::always_inline]] void compute(Lane* by_row, Lane* by_column, const Lane* rows,
                                      const Lane* columns) const {
    Vector left[kSide];
    Vector insertion[kSide];
#pragma GCC unroll 4
    for (int i = 0; i < kSide; ++i) {
      left[i] = L::load(by_row + (kLeft + i) * kStride);
      insertion[i] = L::load(by_row + (kInsertion + i) * kStride);
    }
#pragma GCC unroll 4
    for (int j = 0; j < kSide; ++j) {
      Vector gain[kSide];
      find_gains(rows, L::load(columns + j * column_stride_), gain);
      Vector above = L::load(by_column + (kAbove + j) * kStride);
      Vector deletion = L::load(by_column + (kDeletion + j) * kStride);
#pragma GCC unroll 4
      for (int i = 0; i < kSide; ++i) {
        const Vector best = L::max(L::max(gain[i], insertion[i]), deletion);  // H - H(diagonal)
        const Vector opened = L::minus(best, gap_open_);
        insertion[i] = L::minus(L::max(insertion[i], opened), above);  // E(right) - H(above)
        deletion = L::minus(L::max(deletion, opened), left[i]);        // F(below) - H(left)
        const Vector next_left = L::minus(best, above);                // H - H(above)
        above = L::minus(best, left[i]);                               // H - H(left)
        left[i] = next_left;
      }
      L::store(by_column + (kAbove + j) * kStride, above);
      L::store(by_column + (kDeletion + j) * kStride, deletion);
    }
#pragma GCC unroll 4
    for (int i = 0; i < kSide; ++i) {
      L::store(by_row + (kLeft + i) * kStride, left[i]);
      L::store(by_row + (kInsertion + i) * kStride, insertion[i]);
    }
  }

 private:
  [[gnu::always_inline]] void find_gains(const Lane* rows, Vector column, Vector* gain) const {
    if constexpr (kProfile && L::kLanes == 1) rows += column * kSide * row_stride_;
#pragma GCC unroll 4
    for (int i = 0; i < kSide; ++i) {
      gain[i] = L::load(rows + i * row_stride_);
      if constexpr (!kProfile) gain[i] = L::select(gain[i] == column, match_, mismatch_);
    }
    // No byte gather exists, so each lane picks its line of the profile as the lines go by.
    if constexpr (kProfile && L::kLanes > 1) {
      const Vector one(Lane{1});
      Vector letter(Lane{0});
      for (int remaining = profile_letters_ - 1; remaining > 0; --remaining) {
        rows += kSide * row_stride_;
        letter += one;
        const auto is_letter = column == letter;
#pragma GCC unroll 4
        for (int i = 0; i < kSide; ++i) {
          gain[i] = L::select(is_letter, L::load(rows + i * row_stride_), gain[i]);
        }
      }
    }
  }

  Vector match_;
  Vector mismatch_;
  Vector gap_open_;
  std::ptrdiff_t row_stride_;
  std::ptrdiff_t column_stride_;
  int profile_letters_;
};

/// Where a tile's value lies in the work area: the values by column slide one place each step.
constexpr std::ptrdiff_t place(int line, int tile, int steps_left) {
  return line * kStride + tile + (line < kAbove ? 0 : steps_left);
}

/// The border above the input is one long insertion, and the border on its left one long deletion.
template <class Lane>
void load_input(const Job<Lane>& job, Lane* work) {
  for (int line = 0; line < kInputs; ++line) {
    std::memcpy(work + place(line, 0, job.steps), job.input.first + line * job.input.stride,
                sizeof(Lane) * job.input_tiles);
  }
  for (int j = 0; j < kSide; ++j) {
    for (int tile = 0; tile < job.steps; ++tile) {
      work[place(kAbove + j, tile, 0)] = job.top_slope;
      work[place(kDeletion + j, tile, 0)] = static_cast<Lane>(job.top_slope - job.gap_open);
    }
  }
  const auto first = static_cast<Lane>(job.top_gap + job.top_slope);
  work[place(kAbove, job.steps - 1, 0)] = first;
  work[place(kDeletion, job.steps - 1, 0)] = static_cast<Lane>(first - job.gap_open);
}

template <class Lane>
void add_row(Lane* work, int tile, Lane opening, Lane slope, Lane gap_open) {
  auto gap = static_cast<Lane>(opening + slope);
  for (int i = 0; i < kSide; ++i) {
    work[place(kLeft + i, tile, 0)] = gap;
    work[place(kInsertion + i, tile, 0)] = static_cast<Lane>(gap - gap_open);
    gap = slope;
  }
}

template <class Lane, bool kProfile>
void run_steps(const Job<Lane> job, Lane* work) {  // A copy, which byte stores cannot alias.
  using L = Lanes<Lane>;
  const TileVector<Lane, kProfile> tiles(job);
  for (int step = 0; step < job.steps; ++step) {
    const int steps_left = job.steps - step;
    // Whole vectors spill over both ends, onto values that are dead or that add_row() will set.
    const int first_needed = job.output_begin > steps_left ? job.output_begin - steps_left : 0;
    const int begin = first_needed - first_needed % L::kLanes;
    const bool grows = job.input_tiles + step < job.output_end;
    const int end = grows ? job.input_tiles + step : job.output_end;
    if (job.log != nullptr) {
      Lane* log = job.log + std::ptrdiff_t{step} * kInputs * kLogStride;
      for (int tile = begin; tile < end; tile += L::kLanes) {
#pragma GCC unroll 16
        for (int line = 0; line < kInputs; ++line) {
          L::store(log + line * kLogStride + tile, L::load(work + place(line, tile, steps_left)));
        }
      }
    }
    for (int tile = begin; tile < end; tile += L::kLanes) {
      tiles.compute(work + tile, work + tile + steps_left, job.rows.first + tile,
                    job.columns.first + tile - step);
    }
    if (grows)
      add_row(work, end, step == 0 ? job.bottom_gap : Lane{0}, job.bottom_slope, job.gap_open);
  }
}

}  // namespace

template <class Lane>
void run_job(const Job<Lane>& job) {
  alignas(kMaxLanes) Lane work[kInputs * kStride];
  load_input(job, work);
  if (job.profile_letters == 0) {
    run_steps<Lane, false>(job, work);
  } else {
    run_steps<Lane, true>(job, work);
  }
  for (int line = 0; line < kInputs; ++line) {
    std::memcpy(job.output.first + line * job.output.stride,
                work + place(line, job.output_begin, 0),
                sizeof(Lane) * (job.output_end - job.output_begin));
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

template void run_job(const Job<std::int8_t>&);
template void run_job(const Job<std::int16_t>&);
template void run_job(const Job<std::int32_t>&);
template void run_job(const Job<std::int64_t>&);

}  // namespace normalign::detail::tiles::NORMALIGN_ISA
