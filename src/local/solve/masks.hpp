#pragma once

#include <map>
#include <utility>
#include <vector>

#include "local/dp/box_index.hpp"
#include "local/problem.hpp"

namespace normalign::detail {

/// What the alignments reported so far forbid.
class Masks {
 public:
  explicit Masks(const LocalProblem& problem) : problem_(problem) {}

  void add(const Box& alignment);
  [[nodiscard]] bool allow(const Path& path) const;
  /// Where residues may not pair.
  [[nodiscard]] const BoxIndex& boxes() const { return boxes_; }
  /// The masks for a part of open_parts(), whose frame already keeps out the masked residues.
  [[nodiscard]] Masks boxes_within(const Box& bounds) const;
  /// The connected parts of a region that a best path can still use, given that none is above
  /// `ceiling`. Masked residues lie outside the parts' frames.
  [[nodiscard]] std::vector<Region> open_parts(Region region, Ratio ceiling) const;

 private:
  /// The masked stretches of one axis.
  class Walls {
   public:
    using Stretch = std::pair<Position, Position>;
    void add(Position from, Position to);
    [[nodiscard]] bool touch(Position from, Position to) const;
    /// Each whole unmasked stretch that has a position in [from, to).
    [[nodiscard]] std::vector<Stretch> openings(Position from, Position to) const;

   private:
    std::map<Position, Position> start_by_end_;
  };

  /// Masks positions [from, to) of a segment wherever the axis has that record.
  static void add_walls(const Segment& segment, Position from, Position to, const Axis& axis,
                        Walls& walls);
  [[nodiscard]] std::vector<Region> split_at_walls(const Region& region) const;
  void drop_box_interiors(Region& region, Ratio ceiling) const;

  const LocalProblem& problem_;
  BoxIndex boxes_;
  Walls rows_;
  Walls columns_;
};

}  // namespace normalign::detail
