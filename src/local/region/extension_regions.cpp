#include "local/region/extension_regions.hpp"

#include <algorithm>
#include <mutex>
#include <optional>
#include <utility>

#include "local/problem/tuning.hpp"
#include "local/region/bridges.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// The cells whose spans would join those that cover the box.
Box touching(const Box& box) {
  return {box.top - kStripRows - 1, box.bottom + kStripRows + 1, box.left - 1, box.right + 1};
}

/// Narrows the spans of a bridge to the diagonals of its corners, and some more.
void keep_near_diagonals(const Box& bridge, Position margin, std::span<Span> spans) {
  const Position slack = margin + bridge.along() / tuning::kRowsPerStrayedDiagonal;
  const Position first = bridge.left - bridge.top;
  const Position last = bridge.right - bridge.bottom;
  for (Span& span : spans) {
    span.from = std::clamp(span.row + std::min(first, last) - slack, span.from, span.to - 1);
    span.to =
        std::clamp(span.row + kStripRows + std::max(first, last) + slack, span.from + 1, span.to);
  }
}

/// The solver takes a sketch's alignments one at a time, which is slow where there are many.
constexpr std::int64_t kMostSketchedCells = std::int64_t{1} << 21;

bool holds(const Region& region, const Span& inner) {
  const auto after =
      std::ranges::upper_bound(region.spans, Span{inner.row, inner.from, Frame::kFar});
  return after != region.spans.begin() && (after - 1)->row == inner.row &&
         (after - 1)->to >= inner.to;
}

/// Gives a region the paths of those extensions that still have a band, if it holds that band.
void sketch_in(Region& region, std::vector<Extension>& extensions, const BoxIndex& index) {
  if (region.cells() > kMostSketchedCells) return;
  index.for_each_overlap(region.bounds(), [&](std::size_t id, const Box& /*bounds*/) {
    Extension& extension = extensions[id];
    if (!extension.band.empty() && holds(region, extension.band.front()))
      region.sketch.push_back({extension.box, std::move(extension.runs)});
  });
}

}  // namespace

std::vector<Region> regions_around(const LocalProblem& problem, const RoughScores& scores,
                                   std::vector<Extension> extensions, const BoxIndex& index,
                                   std::int64_t band_width) {
  const tuning::Effort& effort = tuning::effort_for(problem);
  std::vector<bool> is_kept(extensions.size());
  for (std::size_t k = 0; k < extensions.size(); ++k)
    is_kept[k] =
        extensions[k].score >
        scores.cutoff *
            (extensions[k].is_in_repeat ? effort.solved_in_repeats : tuning::kSolvedPercent) / 100;
  std::vector<bool> touches_bridge(extensions.size());
  std::vector<Span> spans;
  std::mutex mutex;
  const Position reach = bridge_reach(problem);
  parallel_for(extensions.size(), [&](std::size_t earlier) {
    const Box& box = extensions[earlier].box;
    const Box records = problem.frame_around(box.top, box.left)->box;
    const Box ahead =
        Box{box.bottom, box.bottom + reach, box.right, box.right + reach}.clipped_to(records);
    if (ahead.empty()) return;
    index.for_each_overlap(ahead, [&](std::size_t later, const Box& /*bounds*/) {
      const std::optional<Box> between =
          bridge(problem, scores, extensions[earlier], extensions[later]);
      if (!between) return;
      const Box cells = between->padded(band_width / 2 + 1).clipped_to(records);
      const std::lock_guard lock(mutex);
      const std::size_t first = spans.size();
      cover(cells, spans);
      if (extensions[earlier].is_in_repeat && extensions[later].is_in_repeat &&
          std::max(box.along(), extensions[later].box.along()) > effort.narrowing_length)
        keep_near_diagonals(*between, band_width / 4, std::span(spans).subspan(first));
      is_kept[earlier] = is_kept[later] = true;
      index.for_each_overlap(touching(cells), [&](std::size_t id, const Box& /*bounds*/) {
        touches_bridge[id] = true;
      });
    });
  });

  // A band that touches no other is a region as it is.
  std::vector<Region> regions(extensions.size());
  parallel_for(extensions.size(), [&](std::size_t k) {
    Extension extension = std::move(extensions[k]);
    if (!is_kept[k]) return;
    bool is_alone = !touches_bridge[k];
    index.for_each_overlap(touching(extension.bounds()),
                           [&](std::size_t id, const Box& /*bounds*/) {
                             is_alone = is_alone && (id == k || !is_kept[id]);
                           });
    if (is_alone) {
      regions[k] = {*problem.frame_around(extension.box.top, extension.box.left),
                    std::move(extension.band)};
      if (regions[k].cells() <= kMostSketchedCells)
        regions[k].sketch.push_back({extension.box, std::move(extension.runs)});
      return;
    }
    extensions[k] = {
        extension.box, extension.score, std::move(extension.runs), {extension.band.front()}};
    const std::lock_guard lock(mutex);
    spans.insert(spans.end(), extension.band.begin(), extension.band.end());
  });
  std::erase_if(regions, [](const Region& region) { return region.spans.empty(); });
  std::vector<Region> joined = problem.regions_of(std::move(spans));
  parallel_for(joined.size(), [&](std::size_t k) { sketch_in(joined[k], extensions, index); });
  for (Region& region : joined) regions.push_back(std::move(region));
  return regions;
}

}  // namespace normalign::detail
