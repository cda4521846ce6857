#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/axis.hpp"
#include "core/cigar.hpp"
#include "local/dp/geometry.hpp"
#include "local/dp/weights.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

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

  [[nodiscard]] Ratio normalized(const Path& path) const {
    return {path.score, path.residues() + length_offset};
  }
  /// An alignment is above lambda exactly when its score under Weights(model, lambda) exceeds this.
  [[nodiscard]] Int128 cutoff(Ratio lambda) const {
    return Int128{lambda.numerator} * length_offset;
  }
  /// Nothing shorter on either side is above the threshold. Frame::kFar if nothing at all is.
  [[nodiscard]] Position shortest_passing() const;
  /// In model units, from the path's CIGAR.
  [[nodiscard]] std::int64_t score_of(const Path& path) const;

  /// Of a run that starts at this cell.
  [[nodiscard]] std::int64_t score_of(CigarRun run, Position row, Position column) const;

  /// The same problem at another threshold, and on other axes.
  [[nodiscard]] LocalProblem at(Ratio lambda) const {
    LocalProblem other = *this;
    other.threshold = lambda.reduced();
    return other;
  }
  [[nodiscard]] LocalProblem on(const Axis& rows, const Axis& columns) const {
    return {model, rows, columns, is_self, length_offset, threshold, mask, simd, monitor, work};
  }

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

}  // namespace normalign::detail
