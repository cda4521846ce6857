#include "local/solve/remainder.hpp"

#include <algorithm>

namespace normalign::detail {
namespace {

/// A circle has each of its open stretches twice, and one across its origin also in two parts.
bool is_first_copy(const Segment& circle, const Segment& open, const StretchSet& masked) {
  const bool is_plus = circle.strand == Strand::kPlus;
  const Position offset = is_plus ? open.start - circle.start : circle.end - open.end;
  const Position last_residue = is_plus ? circle.end - 1 : circle.start;
  return offset == 0 ? masked.touch(last_residue, last_residue + 1) : offset < circle.turn;
}

/// Those long enough for an alignment above the threshold. They are numbered along the plus
/// strand, so a stretch has one number on both strands, and on both axes of a self-comparison.
std::vector<Segment> open_stretches(const LocalProblem& problem, const Axis& axis,
                                    const StretchSet& masked) {
  const Position shortest = problem.shortest_passing();
  std::vector<Segment> stretches;
  std::size_t count = 0;
  for (const Segment& segment : axis.segments()) {
    if (!stretches.empty() && stretches.back().strand != segment.strand) count = 0;
    const std::size_t first = stretches.size();
    for (const auto& [from, to] : masked.openings(segment.start, segment.end)) {
      Segment open{std::max(from, segment.start), std::min(to, segment.end), 0, segment.strand};
      if (open.start == segment.start && open.end == segment.end) {
        open.turn = segment.turn;
      } else if (segment.turn > 0 && !is_first_copy(segment, open, masked)) {
        continue;
      }
      if (open.end - open.start >= shortest) stretches.push_back(open);
    }
    const std::size_t own = stretches.size() - first;
    for (std::size_t k = 0; k < own; ++k)
      stretches[first + k].record = count + (segment.strand == Strand::kPlus ? k : own - 1 - k);
    count += own;
  }
  return stretches;
}

std::optional<Axis> axis_of(const Axis& whole, const Masks& masks,
                            const std::vector<Segment>& stretches) {
  if (!masks.has_residues()) return std::nullopt;
  return Axis::of_stretches(whole, stretches);
}

Position shift_to_whole(const Axis& axis, const std::vector<Segment>& origins, Position position) {
  const Segment& segment = axis.segment_at(position);
  return origins[&segment - axis.segments().data()].start - segment.start;
}

}  // namespace

Remainder::Remainder(const LocalProblem& whole, const Masks& masks)
    : masks_(masks),
      row_origins_(open_stretches(whole, whole.target, masks.rows())),
      column_origins_(open_stretches(whole, whole.query, masks.columns())),
      target_(axis_of(whole.target, masks, row_origins_)),
      query_(axis_of(whole.query, masks, column_origins_)),
      problem_(has_own_axes() ? whole.on(*target_, *query_) : whole),
      no_masks_(problem_) {}

Box Remainder::restored(const Box& box) const {
  if (!has_own_axes()) return box;
  const Position down = shift_to_whole(*target_, row_origins_, box.top);
  const Position across = shift_to_whole(*query_, column_origins_, box.left);
  return {box.top + down, box.bottom + down, box.left + across, box.right + across};
}

}  // namespace normalign::detail
