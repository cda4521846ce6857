#include "local/locator.hpp"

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
  located.target_start = locator.targets[rows.record].residues_before + (box.top - rows.start);
  located.query_start =
      locator.queries[columns.record].residues_before +
      (columns.strand == Strand::kPlus ? box.left - columns.start : columns.end - box.right);
  if constexpr (requires { located.target_end; }) {
    located.target_end = located.target_start + (box.bottom - box.top);
    located.query_end = located.query_start + (box.right - box.left);
  }
  return located;
}

}  // namespace

std::vector<Alignment> Locator::alignments(std::vector<Path> paths) const {
  std::vector<Alignment> located;
  located.reserve(paths.size());
  for (Path& path : paths) {
    Alignment& alignment = located.emplace_back(locate<Alignment>(*this, path.box));
    alignment.score = problem.model.to_decimal(path.score);
    alignment.normalized_score =
        alignment.score.to_double() / static_cast<double>(path.residues() + problem.length_offset);
    alignment.cigar = std::move(path.cigar);
  }
  return located;
}

std::vector<Match> Locator::matches(std::vector<Seed> seeds) const {
  sort_seeds(seeds);
  std::vector<Match> located;
  located.reserve(seeds.size());
  for (const Seed& seed : seeds) {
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
    const Segment& columns = *found.columns;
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
