#include "local/search/locator.hpp"

#include <algorithm>
#include <utility>

namespace normalign::detail {
namespace {

/// Sets the members that Alignment, Match and Band have in common.
template <class Located>
Located locate(const Locator& locator, const Box& box) {
  const Segment& rows = locator.problem.target.segment_at(box.top);
  const Segment& columns = locator.problem.query.segment_at(box.left);
  Located located;
  located.target = rows.record;
  located.query = columns.record;
  located.strand = columns.strand;
  const auto in_first_turn = [](Position offset, const Segment& segment) {
    return segment.turn > 0 ? offset % segment.turn : offset;
  };
  located.target_start =
      locator.targets[rows.record].residues_before + in_first_turn(box.top - rows.start, rows);
  located.query_start = locator.queries[columns.record].residues_before +
                        in_first_turn(columns.strand == Strand::kPlus ? box.left - columns.start
                                                                      : columns.end - box.right,
                                      columns);
  if constexpr (requires { located.target_end; }) {
    located.target_end = located.target_start + (box.bottom - box.top);
    located.query_end = located.query_start + (box.right - box.left);
  }
  return located;
}

/// Where a circle starts again, or a place that no path passes.
Position origin_of(const Segment& segment) {
  return segment.turn > 0 ? segment.start + segment.turn : segment.end;
}

void drop_end_gaps(Path& path) {
  for (int end = 0; end < 2; ++end, path.mirror()) {
    for (; is_gap(path.cigar.back().op); path.cigar.pop_back())
      (path.cigar.back().op == Op::kDeletion ? path.box.bottom : path.box.right) -=
          path.cigar.back().length;
  }
}

/// The parts of a path between the origins that it crosses. A gap at an origin is in neither,
/// except in a map, whose rows must hold every difference.
std::vector<Path> split_at_origins(const LocalProblem& problem, Path path) {
  const Position row = origin_of(problem.target.segment_at(path.box.top));
  const Position column = origin_of(problem.query.segment_at(path.box.left));
  const auto crosses = [=](const Box& box) {
    return (box.top < row && row < box.bottom) || (box.left < column && column < box.right);
  };
  std::vector<Path> parts;
  if (!crosses(path.box)) {
    parts.push_back(std::move(path));
    return parts;
  }
  Box rest = path.box;
  for (const CigarRun& run : path.cigar) {
    const Position down = run.op == Op::kInsertion ? 0 : 1;
    const Position across = run.op == Op::kDeletion ? 0 : 1;
    for (Position left = run.length; left > 0;) {
      const Position length =
          std::min({left, down * (row - rest.top) > 0 ? row - rest.top : left,
                    across * (column - rest.left) > 0 ? column - rest.left : left});
      const Box step{rest.top, rest.top + down * length, rest.left, rest.left + across * length};
      if (parts.empty() || crosses(spanning(parts.back().box, step)))
        parts.push_back({step, 0, {}});
      append(parts.back().cigar, run.op, static_cast<std::uint32_t>(length));
      parts.back().box = spanning(parts.back().box, step);
      rest = between(step, {rest.bottom, 0, rest.right, 0});
      left -= length;
    }
  }
  std::erase_if(parts, [](const Path& part) {
    return std::ranges::all_of(part.cigar, [](CigarRun run) { return is_gap(run.op); });
  });
  // A closed turn has no start of its own, and like any tie goes by the query's order.
  if (uses_up_residues(problem.mask) && parts.size() == 2 &&
      path.box.rows().length() == problem.target.segment_at(path.box.top).turn &&
      path.box.columns().length() == problem.query.segment_at(path.box.left).turn &&
      parts.back().box.left == column)
    std::swap(parts.front(), parts.back());
  const Excerpt excerpt(problem, path.box.columns());
  for (Path& part : parts) {
    if (!uses_up_residues(problem.mask)) drop_end_gaps(part);
    part.score = excerpt.problem().score_of(part);
  }
  return parts;
}

}  // namespace

std::vector<Alignment> Locator::alignments(std::vector<Path> paths,
                                           std::span<const std::int64_t> chains,
                                           std::span<const std::int64_t> qualities) const {
  std::vector<Alignment> located;
  located.reserve(paths.size());
  for (std::size_t k = 0; k < paths.size(); ++k) {
    const double normalized_score =
        problem.model.to_decimal(paths[k].score).to_double() /
        static_cast<double>(paths[k].residues() + problem.length_offset);
    std::vector<Path> rows = split_at_origins(problem, std::move(paths[k]));
    for (Path& row : rows) {
      Alignment& alignment = located.emplace_back(locate<Alignment>(*this, row.box));
      alignment.score = problem.model.to_decimal(row.score);
      alignment.normalized_score = normalized_score;
      alignment.cigar = std::move(row.cigar);
      if (!chains.empty()) alignment.chain = chains[k];
      if (!qualities.empty()) alignment.mapping_quality = qualities[k];
      if (rows.size() > 1) alignment.link = static_cast<std::int64_t>(k) + 1;
    }
  }
  return located;
}

std::vector<Match> Locator::matches(std::vector<Anchor> seeds) const {
  sort_seeds(seeds);
  std::vector<Match> located;
  located.reserve(seeds.size());
  for (const Anchor& seed : seeds) {
    located.push_back(locate<Match>(
        *this, {seed.row, seed.row + seed.length, seed.column, seed.column + seed.length}));
    located.back().length = seed.length;
  }
  std::sort(located.begin(), located.end());
  return located;
}

std::vector<Band> Locator::bands(const std::vector<SeedBand>& seed_bands) const {
  std::vector<Band> located;
  for (const SeedBand& found : seed_bands) {
    Segment columns = *found.columns;
    columns.end = origin_of(columns);  // The second turn of a circle has the same bands again.
    if (found.bottom > origin_of(*found.rows) || found.top + found.first_diagonal >= columns.end)
      continue;
    auto band = locate<Band>(
        *this, {found.top, found.bottom, std::max(found.top + found.first_diagonal, columns.start),
                std::min(found.bottom + found.last_diagonal, columns.end)});
    const Sequence& query = queries[columns.record];
    const std::int64_t query_lead =
        columns.strand == Strand::kPlus ? query.residues_before : query.residues_after;
    const std::int64_t shift = (query_lead - columns.start) - (band.target_start - found.top);
    band.first_diagonal = found.first_diagonal + shift;
    band.last_diagonal = found.last_diagonal + shift;
    band.weight = found.weight;
    located.push_back(band);
  }
  std::sort(located.begin(), located.end());
  return located;
}

}  // namespace normalign::detail
