// The exact search's filter. Lanes are independent and share each row's letter, so a pair's score
// is one load. A group of columns stays in registers while the rows stream through the L1 cache.

#include "simd/lanes.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail::NORMALIGN_ISA {
namespace {

/// The highest score of one column group, for each kScanHitRows rows.
template <class Value>
class Peaks {
 public:
  using L = Lanes<Value>;

  void set(int first_row, typename L::Vector peak) {
    L::store(peaks_[first_row / kScanHitRows], peak);
    highest_ = L::max(highest_, peak);
  }
  void report(const ScanJob<Value>& job, int group) const {
    if (group >= job.first_tested_group && L::any_above(highest_, L::all(job.hit_above)))
      hit_lanes(job, peaks_, group);
  }

 private:
  [[gnu::noinline]] static void hit_lanes(const ScanJob<Value>& job,
                                          const Value (*peaks)[L::kCount], int group) {
    for (int first_row = 0; first_row < job.row_count; first_row += kScanHitRows) {
      for (int lane = 0; lane < L::kCount; ++lane) {
        if (peaks[first_row / kScanHitRows][lane] > job.hit_above)
          job.hit(job.context, first_row, lane, group);
      }
    }
  }

  typename L::Vector highest_ = L::all(std::numeric_limits<Value>::min());
  Value peaks_[kScanBlockRows / kScanHitRows][L::kCount];
};

int end_of_hit_rows(int first_row, int row_count) {
  return first_row + kScanHitRows < row_count ? first_row + kScanHitRows : row_count;
}

template <class Value>
void scan_with_exact_gaps(const ScanJob<Value>& job) {
  using L = Lanes<Value>;
  using Vector = typename L::Vector;
  constexpr std::ptrdiff_t kLanes = L::kCount;
  constexpr int kColumns = kExactGapColumns;
  constexpr std::ptrdiff_t kCodeStride = kColumns * kLanes;
  const Vector open = L::all(job.gap_open);
  const Vector extend = L::all(job.gap_extend);
  const Vector inflow = L::all(job.inflow);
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
    Vector above[kColumns];
    Vector down[kColumns];
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) {
      above[c] = L::load(edge + kLanes * 2 * c);
      down[c] = L::load(edge + kLanes * (2 * c + 1));
    }
    Vector above_left = corner;
    corner = above[kColumns - 1];

    Peaks<Value> peaks;
    for (int first_row = 0; first_row < row_count; first_row += kScanHitRows) {
      const int end_row = end_of_hit_rows(first_row, row_count);
      Vector peak = L::all(std::numeric_limits<Value>::min());
      for (int row = first_row; row < end_row; ++row) {
        const Value* const pairs = profile + profile_offset[row];
        Vector diagonal = above_left;
        above_left = side[row].score;
        Vector across = side[row].gap;
#pragma GCC unroll 8
        for (int c = 0; c < kColumns; ++c) {
          const Vector paired = L::add_saturating(diagonal, L::load(pairs + kLanes * c));
          diagonal = above[c];
          across = L::subtract_saturating(across, extend);     // E(i, j)
          down[c] = L::subtract_saturating(down[c], extend);   // F(i, j)
          above[c] = L::max(L::max(paired, down[c]), across);  // H(i, j)
          const Vector opened = L::subtract_saturating(above[c], open);
          across = L::max(across, opened);
          down[c] = L::max(down[c], opened);
          peak = L::max(peak, paired);
        }
        side[row] = {above[kColumns - 1], across};
      }
      peaks.set(first_row, peak);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) {
      L::store(edge + kLanes * 2 * c, above[c]);
      L::store(edge + kLanes * (2 * c + 1), down[c]);
    }
    peaks.report(job, group);
  }
}

/// The scores of each step of kRows rows against one column group.
template <class Value, int kRows>
class StepProfile {
 public:
  using L = Lanes<Value>;
  static constexpr std::ptrdiff_t kStride = std::ptrdiff_t{kSharedGapColumns} * L::kCount;

  explicit StepProfile(const ScanJob<Value>& job) : job_(job) {
    for (int step = 0; step < job.row_count / kRows; ++step) {
      const std::uint8_t* const codes = job.rows + std::ptrdiff_t{kRows} * step;
      offsets_[step] = (kRows == 1 ? codes[0] : number_of({codes[0], codes[kRows - 1]})) * kStride;
    }
  }

  /// A step's scores start at offset(step) from here.
  const Value* of_group(int group) {
    const std::ptrdiff_t group_stride = kStride * job_.code_count;
    const Value* const single = job_.profile + group * group_stride;
    if constexpr (kRows == 1) return single;
    for (int number = 0; number < word_count_; ++number) {
      const Value* const first = single + words_[number].first * kStride;
      const Value* const second = single + words_[number].second * kStride;
#pragma GCC unroll 8
      for (std::ptrdiff_t at = 0; at < kStride; at += L::kCount) {
        const Value* const before =
            (at == 0 ? first - group_stride + kStride : first + at) - L::kCount;
        L::store(sums_ + number * kStride + at,
                 L::add_saturating(L::load(before), L::load(second + at)));
      }
    }
    return sums_;
  }
  [[nodiscard]] std::uint32_t offset(int step) const { return offsets_[step]; }

 private:
  static constexpr int kMostSteps = kScanBlockRows / kRows;
  struct Word {
    std::uint8_t first;
    std::uint8_t second;
  };

  /// Only the words that the rows have are summed: for DNA, seldom more than sixteen.
  int number_of(Word word) {
    int number = 0;
    words_[word_count_] = word;
    while (words_[number].first != word.first || words_[number].second != word.second) ++number;
    if (number == word_count_) ++word_count_;
    return number;
  }

  alignas(64) Value sums_[kRows == 1 ? 1 : kMostSteps * kStride];
  const ScanJob<Value>& job_;
  std::uint32_t offsets_[kMostSteps];
  Word words_[kMostSteps];
  int word_count_ = 0;
};

template <class Value, int kRows>
void scan_with_shared_gaps(const ScanJob<Value>& job) {
  using L = Lanes<Value>;
  using Vector = typename L::Vector;
  constexpr std::ptrdiff_t kLanes = L::kCount;
  constexpr int kColumns = kSharedGapColumns;
  constexpr int kGaps = kColumns / kColumnsPerGap;
  const Vector open = L::all(job.gap_open);
  const Vector step_down = L::all(static_cast<Value>(kRows * job.gap_extend));
  const Vector step_across = L::all(static_cast<Value>(kColumnsPerGap * job.gap_extend));
  const int row_count = job.row_count;

  // What a step needs from the group on its left: the scores before the step, and the gap after.
  struct Side {
    Vector scores[kRows];
    Vector gap;
  } sides[kScanBlockRows / kRows];
  for (int step = 0; step < row_count / kRows; ++step) {
    sides[step].gap = L::all(job.inflow);
    for (Vector& score : sides[step].scores) score = sides[step].gap;
  }
  StepProfile<Value, kRows> steps(job);

  for (int group = 0; group < job.column_groups; ++group) {
    const Value* const profile = steps.of_group(group);
    Value* const edge = job.edge + group * kLanes * (kColumns + kGaps);
    Vector score[kColumns];
    Vector down[kGaps];
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) score[c] = L::load(edge + kLanes * c);
#pragma GCC unroll 8
    for (int g = 0; g < kGaps; ++g) down[g] = L::load(edge + kLanes * (kColumns + g));

    Peaks<Value> peaks;
    for (int first_row = 0; first_row < row_count; first_row += kScanHitRows) {
      const int end_step = end_of_hit_rows(first_row, row_count) / kRows;
      Vector peak = L::all(std::numeric_limits<Value>::min());
#pragma GCC unroll 4
      for (int step = first_row / kRows; step < end_step; ++step) {
        const Value* const pairs = profile + steps.offset(step);
        Side& side = sides[step];
        const Side left = side;
        side.scores[0] = score[kColumns - kRows];
        side.scores[kRows - 1] = score[kColumns - 1];
#pragma GCC unroll 8
        for (int c = kColumns - 1; c >= 0; --c) {  // H(i - kRows, j - kRows) + the step's pairs
          score[c] = L::add_saturating(c < kRows ? left.scores[c] : score[c - kRows],
                                       L::load(pairs + kLanes * c));
        }
        Vector across = left.gap;
#pragma GCC unroll 8
        for (int g = 0; g < kGaps; ++g) {
          Vector* const own = &score[g * kColumnsPerGap];
          const Vector best = L::max(L::max(own[0], own[1]), L::max(own[2], own[3]));
          peak = L::max(peak, best);
          const Vector extended = L::max(L::subtract_saturating(down[g], step_down),
                                         L::subtract_saturating(across, step_across));
          across = down[g] = L::max(extended, L::subtract_saturating(best, open));  // G(i, g)
#pragma GCC unroll 8
          for (int c = 0; c < kColumnsPerGap; ++c) own[c] = L::max(own[c], across);  // H(i, j)
        }
        side.gap = across;
      }
      peaks.set(first_row, peak);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) L::store(edge + kLanes * c, score[c]);
#pragma GCC unroll 8
    for (int g = 0; g < kGaps; ++g) L::store(edge + kLanes * (kColumns + g), down[g]);
    peaks.report(job, group);
  }
}

void scan_narrow(const ScanJob<std::int8_t>& job) {
  switch (job.design) {
    case ScanDesign::kTwoRows: return scan_with_shared_gaps<std::int8_t, 2>(job);
    case ScanDesign::kSharedGaps: return scan_with_shared_gaps<std::int8_t, 1>(job);
    case ScanDesign::kExactGaps: return scan_with_exact_gaps(job);
  }
}

}  // namespace

ScanKernels scan_kernels() {
  return {{Lanes<std::int8_t>::kCount, scan_narrow},
          {Lanes<std::int16_t>::kCount, scan_with_exact_gaps<std::int16_t>}};
}

}  // namespace normalign::detail::NORMALIGN_ISA
