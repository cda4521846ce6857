#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "core/axis.hpp"
#include "core/cigar.hpp"
#include "core/disjoint_sets.hpp"
#include "core/stretches.hpp"
#include "local/problem/weights.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail {

static_assert(Axis::kAlignment % kStripRows == 0, "a strip must not reach into a second record");

/// Rows [top, bottom) by columns [left, right).
struct Box {
  Position top = 0;
  Position bottom = 0;
  Position left = 0;
  Position right = 0;

  [[nodiscard]] bool empty() const { return top >= bottom || left >= right; }
  [[nodiscard]] Stretch rows() const { return {top, bottom}; }
  [[nodiscard]] Stretch columns() const { return {left, right}; }
  [[nodiscard]] std::int64_t cells() const { return (bottom - top) * (right - left); }
  /// The shorter side; negative where a box lies between() two that overlap.
  [[nodiscard]] Position along() const { return std::min(bottom - top, right - left); }
  /// By how much the other side is longer.
  [[nodiscard]] Position across() const { return std::abs((bottom - top) - (right - left)); }
  [[nodiscard]] bool overlaps(const Box& other) const {
    return top < other.bottom && other.top < bottom && left < other.right && other.left < right;
  }
  [[nodiscard]] Box clipped_to(const Box& other) const {
    return {std::max(top, other.top), std::min(bottom, other.bottom), std::max(left, other.left),
            std::min(right, other.right)};
  }
  [[nodiscard]] Box padded(Position margin) const {
    return {top - margin, bottom + margin, left - margin, right + margin};
  }
  /// The same cells when both axes are read backwards: position p becomes -1 - p.
  [[nodiscard]] Box mirrored() const { return {-bottom, -top, -right, -left}; }

  friend auto operator<=>(const Box&, const Box&) = default;
};

/// From the end of one box to the start of the next.
inline Box between(const Box& earlier, const Box& later) {
  return {earlier.bottom, later.top, earlier.right, later.left};
}
/// From the start of one box to the end of the next.
inline Box spanning(const Box& earlier, const Box& later) {
  return {earlier.top, later.bottom, earlier.left, later.right};
}

/// The cells that an alignment may use: a box, less what lies beyond some diagonal limits.
struct Frame {
  static constexpr Position kFar = kBeyondAxes;

  Box box;
  Position least_diagonal = -kFar;  ///< Column minus row; the limits are inclusive.
  Position most_diagonal = kFar;
  Position least_sum = -kFar;  ///< Column plus row.
  Position most_sum = kFar;

  [[nodiscard]] Position first_row(Position column) const {
    return std::max(column - most_diagonal, least_sum - column);
  }
  [[nodiscard]] Position last_row(Position column) const {
    return std::min(column - least_diagonal, most_sum - column);
  }
  [[nodiscard]] Frame mirrored() const {
    return {box.mirrored(), -most_diagonal, -least_diagonal, -2 - most_sum, -2 - least_sum};
  }
};

/// Columns [from, to) of the kStripRows rows that start at `row`.
struct Span {
  Position row = 0;
  Position from = 0;
  Position to = 0;
  /// Unless it has a masked cell, a sweep takes all for zero but those of its middle diagonal.
  bool is_straight = false;

  [[nodiscard]] Position width() const { return to - from; }
  [[nodiscard]] Box box() const { return {row, row + kStripRows, from, to}; }

  friend auto operator<=>(const Span&, const Span&) = default;
};

/// A forward sweep's cell holds the best path up to its lower right corner, and a backward sweep's
/// the best from its upper left. This gives the mirrored span with the same corners, and back.
inline Span opposite(const Span& span) {
  return {-span.row - kStripRows - 1, -span.to - 1, -span.from - 1};
}

inline Position strip_of(Position row) { return row - row % kStripRows; }

/// A quarter the size of a CigarRun, since repeats give rough paths by the hundred thousand.
struct ShortRun {
  Op op = Op::kMatch;
  std::uint8_t length = 0;
};

struct RoughPath {
  Box box;
  std::vector<ShortRun> runs;
};

/// Part of one frame. The spans start at multiples of kStripRows, are sorted, and do not touch
/// within a strip.
struct Region {
  Frame frame;
  std::vector<Span> spans;
  /// Where its alignments probably lie, if known. A poor sketch costs only time.
  std::vector<RoughPath> sketch;

  [[nodiscard]] std::int64_t cells() const;
  [[nodiscard]] Box bounds() const;
};

/// Appends the spans that cover a box.
void cover(const Box& box, std::vector<Span>& spans);

/// Sorts spans and joins those that touch within a strip.
void merge_spans(std::vector<Span>& spans);

/// Both divide merged spans into the groups that no path can pass between.
DisjointSets::Numbering number_groups(const std::vector<Span>& spans);
std::vector<std::vector<Span>> connected_groups(std::vector<Span> spans);

}  // namespace normalign::detail
