#include "local/problem/problem.hpp"

#include "local/problem/base_words.hpp"

namespace normalign::detail {

Position LocalProblem::shortest_passing() const {
  const Int128 best_pair = Weights(model, threshold).best_pair;
  if (best_pair <= 0) return Frame::kFar;
  return static_cast<Position>(std::min<Int128>(cutoff(threshold) / best_pair + 1, Frame::kFar));
}

std::int64_t LocalProblem::score_of(const Path& path) const {
  std::int64_t score = 0;
  for_each_run(path.box, path.cigar, [&](CigarRun run, Position row, Position column) {
    score += score_of(run, row, column);
  });
  return score;
}

std::int64_t LocalProblem::score_by_table(CigarRun run, Position row, Position column) const {
  if (run.op == Op::kMatch && run.length > 8 && model.has_equal_matches)
    return model.pair(0, 0) * run.length;
  const Code* const rows = target.codes() + row;
  const Code* const columns = query.codes() + column;
  std::int64_t score = 0;
  for (Position k = 0; k < run.length; ++k) score += model.pair(rows[k], columns[k]);
  return score;
}

Stretch LocalProblem::residues_of(Stretch columns) const {
  const Segment& own = query.segment_at(columns.from);
  const Segment* const plus = (is_self ? target : query).find(own.record, Strand::kPlus);
  const Position from =
      (is_self ? 0 : target.size()) + (plus != nullptr ? plus : &own)->start +
      (own.strand == Strand::kPlus ? columns.from - own.start : own.end - columns.to);
  return {from, from + columns.length()};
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
  const std::optional<Frame> frame = frame_around(row, column);
  if (frame && frame->first_row(column) <= row && row <= frame->last_row(column)) return frame;
  return std::nullopt;
}

std::vector<Region> LocalProblem::regions_of(std::vector<Span> spans) const {
  merge_spans(spans);
  std::vector<Region> regions;
  for (std::vector<Span>& group : connected_groups(std::move(spans))) {
    const Span& first = group.front();
    if (const auto frame = frame_around(first.row, first.from)) {
      regions.push_back({*frame, std::move(group)});
    }
  }
  return regions;
}

std::vector<Box> gapless_blocks(const Path& path) {
  std::vector<Box> blocks;
  for_each_run(path.box, path.cigar, [&](CigarRun run, Position row, Position column) {
    if (is_gap(run.op)) return;
    if (blocks.empty() || blocks.back().bottom != row || blocks.back().right != column)
      blocks.push_back({row, row, column, column});
    blocks.back().bottom += run.length;
    blocks.back().right += run.length;
  });
  return blocks;
}

void append_pairs(const LocalProblem& problem, Path& path, Position count) {
  const Code* const target = problem.target.codes();
  const Code* const query = problem.query.codes();
  Box& box = path.box;
  for (const Position end = box.bottom + count; box.bottom < end;) {
    const Position run = matching_run(target + box.bottom, query + box.right, end - box.bottom);
    const Position length = std::max<Position>(run, 1);
    const bool is_match = run > 0 || problem.model.identical(target[box.bottom], query[box.right]);
    append(path.cigar, is_match ? Op::kMatch : Op::kMismatch, static_cast<std::uint32_t>(length));
    box.bottom += length;
    box.right += length;
  }
}

Excerpt::Excerpt(const LocalProblem& whole, Stretch columns)
    : query_(whole.query), problem_(whole.on(whole.target, query_)) {
  const Segment& segment = query_.segment_at(columns.from);
  query_ = query_.window(segment.turn > 0 ? Stretch{segment.start, segment.end} : columns);
}

}  // namespace normalign::detail
