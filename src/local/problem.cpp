#include "local/problem.hpp"

#include "core/cigar.hpp"

namespace normalign::detail {

std::int64_t LocalProblem::score_of(const Path& path) const {
  if (!model.is_plain_dna()) {
    return detail::score_of(path.cigar,
                            {target.codes() + path.box.top, target.codes() + path.box.bottom},
                            {query.codes() + path.box.left, query.codes() + path.box.right}, model);
  }
  std::int64_t score = 0;
  for (const CigarRun& run : path.cigar) {
    if (is_gap(run.op)) {
      score -= model.gap_open + model.gap_extend * run.length;
    } else {
      score += (run.op == Op::kMatch ? model.match : -model.mismatch) * run.length;
    }
  }
  return score;
}

std::optional<Frame> LocalProblem::frame_of(const Segment& rows, const Segment& columns) const {
  Frame frame{{rows.start, rows.end, columns.start, columns.end}};
  if (!is_self || rows.record < columns.record) return frame;
  if (rows.record > columns.record) return std::nullopt;
  // Within one record, the target residue must come before the query residue it pairs with.
  if (columns.strand == Strand::kPlus) {
    frame.least_diagonal = columns.start - rows.start + 1;
  } else {
    frame.most_sum = rows.start + columns.end - 2;
  }
  return frame;
}

std::optional<Frame> LocalProblem::frame_at(Position row, Position column) const {
  const std::optional<Frame> frame = frame_of(target.segment_at(row), query.segment_at(column));
  if (frame && frame->first_row(column) <= row && row <= frame->last_row(column)) return frame;
  return std::nullopt;
}

std::vector<Region> LocalProblem::regions_of(std::vector<Span> spans) const {
  merge_spans(spans);
  std::vector<Region> regions;
  for (std::vector<Span>& group : connected_groups(std::move(spans))) {
    const Span& first = group.front();
    if (const auto frame = frame_of(target.segment_at(first.row), query.segment_at(first.from))) {
      regions.push_back({*frame, std::move(group)});
    }
  }
  return regions;
}

}  // namespace normalign::detail
