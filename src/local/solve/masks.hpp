#pragma once

#include <vector>

#include "core/stretch_set.hpp"
#include "local/dp/forbidden_pairs.hpp"
#include "local/problem/problem.hpp"

namespace normalign::detail {

/// What the alignments reported so far forbid.
class Masks {
 public:
  explicit Masks(const LocalProblem& problem)
      : problem_(problem), pairs_{{}, problem.mask == Mask::kPairs} {}

  void add(const Path& path);
  /// For the masks that depend on no more than an alignment's box.
  void add(const Box& alignment);
  [[nodiscard]] bool allow(const Path& path) const;
  /// Where residues may not pair.
  [[nodiscard]] const ForbiddenPairs& pairs() const { return pairs_; }
  [[nodiscard]] const StretchSet& rows() const { return rows_; }
  [[nodiscard]] const StretchSet& columns() const { return columns_; }
  [[nodiscard]] bool has_residues() const { return !rows_.empty() || !columns_.empty(); }
  /// Whether one of the box's rows or columns is a masked residue.
  [[nodiscard]] bool touch(const Box& box) const {
    return (box.top < box.bottom && rows_.touch(box.top, box.bottom)) ||
           (box.left < box.right && columns_.touch(box.left, box.right));
  }
  /// Whether one box, or masked residues of one axis, forbid all of these cells.
  [[nodiscard]] bool enclose(const Box& cells) const;
  /// Boxes that hold every forbidden cell within the bounds.
  [[nodiscard]] std::vector<Box> obstacles(const Box& bounds) const;
  /// The rows and columns around an open cell, up to the nearest masked residues.
  [[nodiscard]] Box opening_at(Position row, Position column) const;
  /// The masks for a part of open_parts(), whose frame already keeps out the masked residues.
  [[nodiscard]] Masks boxes_within(const Box& bounds) const;
  /// The connected parts of a region that a best path above `floor` can still use, given that none
  /// is above `ceiling`. Masked residues lie outside the parts' frames.
  [[nodiscard]] std::vector<Region> open_parts(Region region, Ratio floor, Ratio ceiling) const;

 private:
  /// Masks positions [from, to) of a segment wherever the axis has that record.
  static void add_walls(const Segment& segment, Position from, Position to, const Axis& axis,
                        StretchSet& walls);
  /// Calls visit(copy, records) for the box and wherever a circle has its cells again. A copy may
  /// reach out of the records.
  template <class Visit>
  void for_each_copy(const Box& box, const Visit& visit) const;
  void add_residues(const Box& alignment);
  void add_diagonal(const Box& square);
  [[nodiscard]] bool allow_pairs(const Path& path) const;
  [[nodiscard]] std::vector<Region> split_at_walls(const Region& region) const;
  [[nodiscard]] bool leave_too_little(const Region& region, Ratio floor) const;
  void drop_box_interiors(Region& region, Ratio ceiling) const;

  const LocalProblem& problem_;
  ForbiddenPairs pairs_;
  StretchSet rows_;
  StretchSet columns_;
};

}  // namespace normalign::detail
