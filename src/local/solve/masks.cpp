#include "local/solve/masks.hpp"

#include <algorithm>
#include <map>

namespace normalign::detail {

namespace {

/// A longer run of pairs is filed in pieces, so that each is found only from near it.
constexpr Position kLongestDiagonal = 1024;

/// Calls visit(square) for each stretch of a path without a gap, in pieces.
template <class Visit>
void for_each_diagonal(const Path& path, const Visit& visit) {
  Box square{path.box.top, path.box.top, path.box.left, path.box.left};
  const auto finish = [&] {
    while (!square.empty()) {
      const Position side = std::min(square.bottom - square.top, kLongestDiagonal);
      visit(Box{square.top, square.top + side, square.left, square.left + side});
      square.top += side;
      square.left += side;
    }
  };
  for_each_run(path.box, path.cigar, [&](const CigarRun& run, Position row, Position column) {
    if (is_gap(run.op)) return finish();
    if (square.empty()) square = {row, row, column, column};
    square.bottom += run.length;
    square.right += run.length;
  });
  finish();
}

}  // namespace

template <class Visit>
void Masks::for_each_copy(const Box& box, const Visit& visit) const {
  const Segment& rows = problem_.target.segment_at(box.top);
  const Segment& columns = problem_.query.segment_at(box.left);
  const Box records{rows.start, rows.end, columns.start, columns.end};
  for (Position down = -rows.turn; down <= rows.turn; down += std::max<Position>(rows.turn, 1)) {
    for (Position across = -columns.turn; across <= columns.turn;
         across += std::max<Position>(columns.turn, 1)) {
      const Box copy{box.top + down, box.bottom + down, box.left + across, box.right + across};
      if (copy.overlaps(records)) visit(copy, records);
    }
  }
}

void Masks::add_walls(const Segment& segment, Position from, Position to, const Axis& axis,
                      StretchSet& walls) {
  for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
    const Segment* const copy = axis.find(segment.record, strand);
    if (copy == nullptr) continue;
    if (strand == segment.strand) {
      walls.add(copy->start + (from - segment.start), copy->start + (to - segment.start));
    } else {
      walls.add(copy->end - (to - segment.start), copy->end - (from - segment.start));
    }
  }
}

void Masks::add(const Path& path) {
  if (problem_.mask != Mask::kPairs) return add(path.box);
  for_each_diagonal(path, [this](const Box& square) { add_diagonal(square); });
}

void Masks::add(const Box& alignment) {
  for_each_copy(alignment, [this](const Box& copy, const Box& records) {
    const Box box = copy.clipped_to(records);
    uses_up_residues(problem_.mask) ? add_residues(box) : pairs_.boxes.add(box);
  });
}

void Masks::add_diagonal(const Box& square) {
  for_each_copy(square, [this](const Box& copy, const Box& records) {
    const Position before =
        std::max({Position{0}, records.top - copy.top, records.left - copy.left});
    const Position after =
        std::max({Position{0}, copy.bottom - records.bottom, copy.right - records.right});
    const Box inside{copy.top + before, copy.bottom - after, copy.left + before,
                     copy.right - after};
    if (!inside.empty()) pairs_.boxes.add(inside);
  });
}

void Masks::add_residues(const Box& alignment) {
  const Segment& rows = problem_.target.segment_at(alignment.top);
  const Segment& columns = problem_.query.segment_at(alignment.left);
  if (uses_up_rows(problem_.mask)) rows_.add(alignment.top, alignment.bottom);
  if (uses_up_columns(problem_.mask))
    add_walls(columns, alignment.left, alignment.right, problem_.query, columns_);
  if (problem_.is_self && problem_.mask == Mask::kResidues) {
    add_walls(rows, alignment.top, alignment.bottom, problem_.query, columns_);
    add_walls(columns, alignment.left, alignment.right, problem_.target, rows_);
  }
}

bool Masks::allow_pairs(const Path& path) const {
  bool allowed = true;
  for_each_diagonal(path, [&](const Box& square) {
    pairs_.boxes.for_each_overlap(square, [&](std::size_t /*id*/, const Box& other) {
      if (other.left - other.top == square.left - square.top) allowed = false;
    });
  });
  return allowed;
}

bool Masks::allow(const Path& path) const {
  if (pairs_.are_diagonals) return allow_pairs(path);
  bool allowed = !touch(path.box);
  pairs_.boxes.for_each_overlap(path.box, [&](std::size_t /*id*/, const Box& box) {
    if (!allowed) return;
    for_each_run(path.box, path.cigar, [&](const CigarRun& run, Position row, Position column) {
      const Position first_inside = std::max({Position{0}, box.top - row, box.left - column});
      const Position first_beyond =
          std::min({Position{run.length}, box.bottom - row, box.right - column});
      if (!is_gap(run.op) && first_inside < first_beyond) allowed = false;
    });
  });
  return allowed;
}

bool Masks::enclose(const Box& cells) const {
  if (uses_up_residues(problem_.mask)) {
    return has_residues() && (rows_.openings(cells.top, cells.bottom).empty() ||
                              columns_.openings(cells.left, cells.right).empty());
  }
  bool is_inside = false;
  pairs_.boxes.for_each_overlap(cells, [&](std::size_t /*id*/, const Box& box) {
    is_inside = is_inside || cells.clipped_to(box) == cells;
  });
  return is_inside && !pairs_.are_diagonals;
}

std::vector<Box> Masks::obstacles(const Box& bounds) const {
  std::vector<Box> found;
  pairs_.boxes.for_each_overlap(bounds,
                                [&](std::size_t /*id*/, const Box& box) { found.push_back(box); });
  for (const auto& [top, bottom] : rows_.stretches(bounds.top, bounds.bottom))
    found.push_back({top, bottom, -Frame::kFar, Frame::kFar});
  for (const auto& [left, right] : columns_.stretches(bounds.left, bounds.right))
    found.push_back({-Frame::kFar, Frame::kFar, left, right});
  return found;
}

Box Masks::opening_at(Position row, Position column) const {
  const auto [top, bottom] = rows_.openings(row, row + 1).front();
  const auto [left, right] = columns_.openings(column, column + 1).front();
  return {top, bottom, left, right};
}

Masks Masks::boxes_within(const Box& bounds) const {
  Masks near(problem_);
  pairs_.boxes.for_each_overlap(
      bounds.padded(1), [&](std::size_t /*id*/, const Box& box) { near.pairs_.boxes.add(box); });
  return near;
}

std::vector<Region> Masks::split_at_walls(const Region& region) const {
  std::map<Box, std::vector<Span>> spans_by_opening;
  for (const Span& span : region.spans) {
    for (const auto& [top, bottom] : rows_.openings(span.row, span.row + kStripRows)) {
      for (const auto& [left, right] : columns_.openings(span.from, span.to)) {
        const Box opening = region.frame.box.clipped_to({top, bottom, left, right});
        const Box cells = span.box().clipped_to(opening);
        if (!cells.empty())
          spans_by_opening[opening].push_back({span.row, cells.left, cells.right});
      }
    }
  }
  std::vector<Region> parts;
  for (auto& [opening, spans] : spans_by_opening) {
    parts.push_back({region.frame, std::move(spans)});
    parts.back().frame.box = opening;
  }
  return parts;
}

void Masks::drop_box_interiors(Region& region, Ratio ceiling) const {
  // Only gaps cross a box. In a best path, with normalized score lambda, no stretch costs more than
  // lambda * L, or one of its two sides would be better than the whole.
  const Int128 per_residue =
      Int128{problem_.model.gap_extend} * ceiling.denominator + ceiling.numerator;
  const auto longest_gap = static_cast<Position>(
      per_residue > 0 ? problem_.cutoff(ceiling) / per_residue : problem_.length_offset);
  std::erase_if(region.spans, [&](const Span& span) {
    bool is_useless = false;
    const Box cells = span.box();
    pairs_.boxes.for_each_overlap(cells, [&](std::size_t /*id*/, const Box& box) {
      const Position way_in = std::min(cells.top - box.top, cells.left - box.left);
      const Position way_out = std::min(box.bottom - cells.bottom, box.right - cells.right);
      if (way_in >= 0 && way_out >= 0 && way_in + way_out > longest_gap) is_useless = true;
    });
    return is_useless;
  });
}

bool Masks::leave_too_little(const Region& region, Ratio floor) const {
  // Beside a box, a path has pairs only before it, above or to the left, and after it.
  const Box bounds = region.bounds();
  const Int128 best_pair =
      Int128{problem_.model.best_pair()} * floor.denominator - 2 * Int128{floor.numerator};
  const Int128 gap_extend = Int128{problem_.model.gap_extend} * floor.denominator + floor.numerator;
  const Int128 cutoff = problem_.cutoff(floor);
  bool is_too_little = false;
  pairs_.boxes.for_each_overlap(bounds, [&](std::size_t /*id*/, const Box& box) {
    const Position before = std::max({Position{0}, box.top - bounds.top, box.left - bounds.left});
    const Position after =
        std::max({Position{0}, bounds.bottom - box.bottom, bounds.right - box.right});
    if (is_too_little || std::max(before, after) * best_pair > cutoff) return;
    Position end_of_before = bounds.top;
    Position start_of_after = bounds.bottom;
    for (const Span& span : region.spans) {
      if (span.row < box.top || span.from < box.left) end_of_before = span.row + kStripRows;
      if (span.row + kStripRows > box.bottom || span.to > box.right)
        start_of_after = std::min(start_of_after, span.row);
    }
    const Position crossing = std::max<Position>(start_of_after - end_of_before, 0);
    is_too_little = (before + after) * best_pair - crossing * gap_extend <= cutoff;
  });
  return is_too_little;
}

std::vector<Region> Masks::open_parts(Region region, Ratio floor, Ratio ceiling) const {
  if (problem_.mask == Mask::kBox && leave_too_little(region, floor)) return {};
  std::vector<Region> pieces;
  if (uses_up_residues(problem_.mask)) {
    pieces = split_at_walls(region);
  } else {
    if (problem_.mask == Mask::kBox && !pairs_.boxes.empty()) drop_box_interiors(region, ceiling);
    pieces.push_back(std::move(region));
  }
  std::vector<Region> parts;
  for (Region& piece : pieces) {
    for (std::vector<Span>& spans : connected_groups(std::move(piece.spans))) {
      parts.push_back({piece.frame, std::move(spans)});
    }
  }
  return parts;
}

}  // namespace normalign::detail
