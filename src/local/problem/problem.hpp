#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/axis.hpp"
#include "core/cigar.hpp"
#include "local/problem/geometry.hpp"
#include "local/problem/weights.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

/// The logarithm of the odds of homology against chance, in units that make a nat kNat. Where no
/// odds are worked out, a match counts as one nat.
using Evidence = std::int64_t;
constexpr Evidence kNat = 16;

/// Whether an alignment uses up its residues of the target, of the query, or of either.
inline bool uses_up_rows(Mask mask) { return mask == Mask::kResidues || mask == Mask::kTarget; }
inline bool uses_up_columns(Mask mask) { return mask == Mask::kResidues || mask == Mask::kQuery; }
inline bool uses_up_residues(Mask mask) { return uses_up_rows(mask) || uses_up_columns(mask); }

/// An alignment in axis positions.
struct Path {
  Box box;
  std::int64_t score = 0;  ///< In model units.
  Cigar cigar;

  [[nodiscard]] std::int64_t residues() const {
    return box.bottom - box.top + box.right - box.left;
  }
  /// Makes it the same path as a backward sweep sees it, or back.
  void mirror() {
    box = box.mirrored();
    std::reverse(cigar.begin(), cigar.end());
  }
};

inline void append(Cigar& cigar, const Cigar& more) {
  if (more.empty()) return;
  append(cigar, more.front().op, more.front().length);
  cigar.insert(cigar.end(), more.begin() + 1, more.end());
}

inline bool is_gap(Op op) { return op == Op::kInsertion || op == Op::kDeletion; }

/// Calls visit(run, row, column) with the cell at which each run starts.
template <class Visit>
void for_each_run(const Box& box, const Cigar& cigar, const Visit& visit) {
  Position row = box.top;
  Position column = box.left;
  for (const CigarRun& run : cigar) {
    visit(run, row, column);
    if (run.op != Op::kInsertion) row += run.length;
    if (run.op != Op::kDeletion) column += run.length;
  }
}

std::vector<Box> gapless_blocks(const Path& path);

struct WorkCounters {
  std::atomic<std::int64_t> cells = 0;
  std::atomic<std::int64_t> dinkelbach_iterations = 0;
};

/// What every stage of one local search shares.
struct LocalProblem {
  const ScoreModel& model;
  const Axis& target;
  const Axis& query;
  bool is_self = false;
  std::int64_t length_offset = 0;
  Ratio threshold;
  Mask mask = Mask::kBox;
  Simd simd = Simd::kScalar;
  Monitor& monitor;
  WorkCounters& work;
  /// The search's own threshold, of which a round's may be a multiple.
  Ratio lowest_threshold = threshold;
  Simd wide_simd = simd;              ///< For a sweep whose spans are hundreds of columns wide.
  bool lists_genome_repeats = false;  ///< See tuning::kEffortInGenome.

  [[nodiscard]] Ratio normalized(const Path& path) const {
    return {path.score, path.residues() + length_offset};
  }
  /// An alignment is above lambda exactly when its score under Weights(model, lambda) exceeds this.
  [[nodiscard]] Int128 cutoff(Ratio lambda) const {
    return Int128{lambda.numerator} * length_offset;
  }
  /// Nothing shorter on either side is above the threshold. Frame::kFar if nothing at all is.
  [[nodiscard]] Position shortest_passing() const;
  /// No path gains by leaving a diagonal and coming back, to avoid only so many mismatches.
  [[nodiscard]] std::int64_t mismatches_within_two_gaps() const {
    return 2 * (model.gap_open + model.gap_extend) /
           std::max<std::int64_t>(model.best_pair() - model.worst_pair(), 1);
  }
  /// In model units, from the path's CIGAR.
  [[nodiscard]] std::int64_t score_of(const Path& path) const;

  /// Of a run that starts at this cell.
  [[nodiscard, gnu::always_inline]] std::int64_t score_of(CigarRun run, Position row,
                                                          Position column) const {
    if (is_gap(run.op)) return -model.gap_open - model.gap_extend * run.length;
    if (!model.is_plain_dna()) return score_by_table(run, row, column);
    return (run.op == Op::kMatch ? model.match : -model.mismatch) * run.length;
  }
  [[nodiscard]] std::int64_t score_by_table(CigarRun run, Position row, Position column) const;

  /// The same problem at another threshold, and on other axes.
  [[nodiscard]] LocalProblem at(Ratio lambda) const {
    LocalProblem other = *this;
    other.threshold = lambda.reduced();
    return other;
  }
  [[nodiscard]] LocalProblem on(const Axis& rows, const Axis& columns) const {
    return {model, rows,    columns, is_self,          length_offset, threshold,           mask,
            simd,  monitor, work,    lowest_threshold, wide_simd,     lists_genome_repeats};
  }

  /// Numbers the residues of both inputs, with the rows first. A residue has one number, on
  /// whichever strand or axis it is met.
  [[nodiscard]] Stretch residues_of(Stretch columns) const;

  /// Nothing for the half of a self-comparison that mirrors the other.
  [[nodiscard]] std::optional<Frame> frame_of(const Segment& rows, const Segment& columns) const;
  /// The same for the records that hold this cell.
  [[nodiscard]] std::optional<Frame> frame_around(Position row, Position column) const {
    return frame_of(target.segment_at(row), query.segment_at(column));
  }
  /// The frame of the records that hold this cell, if a path may use the cell.
  [[nodiscard]] std::optional<Frame> frame_at(Position row, Position column) const;
  /// The connected regions that spans form. Each span must lie within a frame's columns.
  [[nodiscard]] std::vector<Region> regions_of(std::vector<Span> spans) const;
};

/// Lengthens a path of DNA along its last diagonal. Its score is left as it was.
void append_pairs(const LocalProblem& problem, Path& path, Position count);

/// In a self-comparison whose records are in their given order, a column meets only the rows before
/// its own residue. This finds where they end, fastest for columns in order.
class EarlierRows {
 public:
  EarlierRows(const Axis& target, const Axis& query) : target_(target), query_(query) {}

  Position end_for(Position column) {
    if (column < record_.start || column >= record_.end) {
      record_ = query_.segment_at(column);
      own_start_ = target_.find(record_.record, Strand::kPlus)->start;
    }
    return own_start_ +
           (record_.strand == Strand::kPlus ? column - record_.start : record_.end - 1 - column);
  }

 private:
  const Axis& target_;
  const Axis& query_;
  Segment record_;
  Position own_start_ = 0;
};

/// A problem with the codes of some of its columns, for a query that has them on demand. A circle
/// is loaded whole.
class Excerpt {
 public:
  Excerpt(const LocalProblem& whole, Stretch columns);
  Excerpt(const Excerpt&) = delete;
  Excerpt& operator=(const Excerpt&) = delete;

  [[nodiscard]] const LocalProblem& problem() const { return problem_; }

 private:
  Axis query_;
  LocalProblem problem_;
};

}  // namespace normalign::detail
