#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "local/problem/problem.hpp"

namespace normalign::detail {

/// A long path, and the search for the best parts of it. Which path between two cells is best does
/// not depend on lambda, so along an optimal one Dinkelbach's iteration has only one dimension.
/// A place on the path, as a Stretch has them, is the sum of its row and its column.
class Spine {
 public:
  Spine(const LocalProblem& problem, const Path& path);

  [[nodiscard]] Stretch whole() const {
    return {vertices_.front().place(), vertices_.back().place()};
  }
  [[nodiscard]] Box box_of(Stretch stretch) const;
  [[nodiscard]] Path path_of(Stretch stretch) const {
    return path_between(vertex_at(stretch.from), vertex_at(stretch.to));
  }
  /// The part of the path in a box; empty or reversed if there is none.
  [[nodiscard]] Stretch within(const Box& box) const;
  /// The parts of a stretch that lie in none of the boxes.
  [[nodiscard]] std::vector<Stretch> outside(Stretch stretch, const std::vector<Box>& boxes) const;
  /// The stretch with the highest score of those that take up just so many rows or columns.
  [[nodiscard]] Stretch best_window(Position rows, Position columns) const;
  /// The part of a stretch with the highest normalized score, if that is above `floor`.
  [[nodiscard]] std::optional<Path> best_within(Stretch stretch, Ratio floor) const;

  /// Once round two circles, from the target's origin, if the path comes back to where it was.
  [[nodiscard]] std::optional<Path> closed_turn() const;

  /// Its normalized score, or else `floor`.
  [[nodiscard]] Ratio best_ratio_within(Stretch stretch, Ratio floor) const {
    return best_part(stretch, floor).ratio;
  }

 private:
  /// The corner at which a run starts.
  struct Vertex {
    Position row = 0;
    Position column = 0;
    std::int64_t score = 0;  // Of the path up to here.

    [[nodiscard]] Position place() const { return row + column; }
  };
  using Coordinate = Position Vertex::*;
  struct Part {
    Vertex from;
    Vertex to;
    Ratio ratio;
  };

  [[nodiscard]] Part best_part(Stretch stretch, Ratio floor) const;

  [[nodiscard]] std::size_t run_at(Position place) const;
  [[nodiscard]] Vertex vertex_at(Position place) const;
  [[nodiscard]] Vertex advanced(Vertex vertex, CigarRun run) const;
  /// The first place where a coordinate is at least `value`, and the last where it is at most that.
  [[nodiscard]] Position first_reaching(Coordinate coordinate, Position value) const;
  [[nodiscard]] Position last_within(Coordinate coordinate, Position value) const;
  [[nodiscard]] Position place_in_run(std::size_t run, Coordinate coordinate, Position value) const;
  [[nodiscard]] Path path_between(Vertex from, Vertex to) const;

  const LocalProblem& problem_;
  std::vector<Vertex> vertices_;  // One more than there are runs.
  std::vector<Op> ops_;
};

/// Always, for cells of linear records.
bool fits_one_turn(const LocalProblem& problem, const Box& box);

/// An alignment holds no residue twice, so a path that goes further round a circle is cut down to
/// its best turn. Nothing if that is not above the threshold. In a map, that is the closed turn if
/// there is one, since the best would leave out the very difference between the two circles.
std::optional<Path> within_one_turn(const LocalProblem& problem, Path path);

}  // namespace normalign::detail
