#include "local/seeded/seeded_regions.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <mutex>

#include "local/dp/box_index.hpp"
#include "local/seeded/bridges.hpp"
#include "local/seeded/extension.hpp"

namespace normalign::detail {
namespace {

// Seeds are grown in batches, against the extensions of earlier batches. The batches start small,
// because the strongest seeds tend to share an extension.
constexpr std::size_t kFirstBatch = 4;
constexpr std::size_t kLargestBatch = 1024;
/// Longer extensions are grown one at a time, so that two seeds never follow the same one far.
constexpr Position kRowsInBatch = 2048;
constexpr std::size_t kSeedsCheckedAtOnce = 8192;

// A tandem repeat has an extension for every shift, and the best one masks the rest. So a seed is
// left out once the boxes of this many extensions hold it, if they have this many rows per allowed
// occurrence.
constexpr std::int64_t kCrowd = 8;
constexpr std::int64_t kCrowdRowsPerOccurrence = 1024;

class BandGrower {
 public:
  BandGrower(const LocalProblem& problem, const Masks& masks, std::int64_t band_width,
             std::int64_t max_occurrences)
      : problem_(problem),
        masks_(masks),
        scores_(problem),
        rules_{band_width,
               [this](Position row, Position column) {
                 return state_of(row, column) == State::kCovered ||
                        masks_.enclose({row, row + 1, column, column + 1});
               }},
        crowd_rows_(max_occurrences * kCrowdRowsPerOccurrence) {}

  void grow(const std::vector<Seed>& seeds) {
    problem_.monitor.begin_stage("growing bands", std::ssize(seeds));
    std::vector<const Seed*> batch;
    std::size_t batch_size = kFirstBatch;
    std::vector<State> states;
    for (std::size_t first = 0; first < seeds.size(); first += kSeedsCheckedAtOnce) {
      states.resize(std::min(kSeedsCheckedAtOnce, seeds.size() - first));
      tbb::parallel_for(std::size_t{0}, states.size(), [&](std::size_t k) {
        const Seed& seed = seeds[first + k];
        const Box cells{seed.row, seed.row + seed.length, seed.column, seed.column + seed.length};
        states[k] = masks_.enclose(cells) ? State::kCovered : state_of(seed.row, seed.column);
      });
      for (std::size_t k = 0; k < states.size(); ++k) {
        if (states[k] == State::kCovered || !needs_growing(seeds[first + k])) continue;
        batch.push_back(&seeds[first + k]);
        if (batch.size() < batch_size) continue;
        grow_batch(batch);
        batch_size = std::min(batch_size + batch_size / 4, kLargestBatch);
      }
      problem_.monitor.advance(std::ssize(states));
    }
    grow_batch(batch);
  }

  GrownBands finish() {
    GrownBands result{{}, crowded_seeds_};
    std::vector<bool> is_bridged(extensions_.size());
    std::mutex result_mutex;
    const Position reach = bridge_reach(problem_);
    tbb::parallel_for(std::size_t{0}, extensions_.size(), [&](std::size_t earlier) {
      const Box& box = extensions_[earlier].box;
      const Box records =
          problem_
              .frame_of(problem_.target.segment_at(box.top), problem_.query.segment_at(box.left))
              ->box;
      const Box ahead =
          Box{box.bottom, box.bottom + reach, box.right, box.right + reach}.clipped_to(records);
      if (ahead.empty()) return;
      index_.for_each_overlap(ahead, [&](std::size_t later, const Box& /*bounds*/) {
        const std::optional<Box> between =
            bridge(problem_, scores_, extensions_[earlier], extensions_[later]);
        if (!between) return;
        const std::lock_guard lock(result_mutex);
        cover(between->padded(rules_.band_width / 2 + 1).clipped_to(records), result.spans);
        is_bridged[earlier] = is_bridged[later] = true;
      });
    });
    for (std::size_t k = 0; k < extensions_.size(); ++k) {
      // An extension is forced through its seed, so the alignment there may score somewhat more.
      const Extension extension = std::move(extensions_[k]);
      if (is_bridged[k] || extension.score > scores_.cutoff * 3 / 4) {
        result.spans.insert(result.spans.end(), extension.band.begin(), extension.band.end());
      }
    }
    return result;
  }

 private:
  enum class State : char { kOpen, kCovered, kCrowded };

  [[nodiscard]] State state_of(Position row, Position column) const {
    bool is_covered = false;
    std::int64_t boxes = 0;
    std::int64_t rows = 0;
    index_.for_each_overlap({row, row + 1, column, column + 1},
                            [&](std::size_t id, const Box& box) {
                              is_covered = is_covered || extensions_[id].covers(row, column);
                              ++boxes;
                              rows += box.bottom - box.top;
                            });
    if (is_covered) return State::kCovered;
    return boxes >= kCrowd && rows > crowd_rows_ ? State::kCrowded : State::kOpen;
  }

  bool needs_growing(const Seed& seed) {
    const State state = state_of(seed.row, seed.column);
    if (state == State::kCrowded) ++crowded_seeds_;
    return state == State::kOpen;
  }

  void grow_batch(std::vector<const Seed*>& batch) {
    std::vector<std::optional<Extension>> grown(batch.size());
    tbb::parallel_for(std::size_t{0}, batch.size(), [&](std::size_t k) {
      if (batch[k]->length < kRowsInBatch)
        grown[k] = grow_extension(problem_, scores_, rules_, *batch[k], kRowsInBatch);
      problem_.monitor.poll();
    });
    for (std::size_t k = 0; k < batch.size(); ++k) {
      if (grown[k] && grown[k]->band.empty()) continue;
      if (!needs_growing(*batch[k])) continue;
      if (!grown[k]) grown[k] = grow_extension(problem_, scores_, rules_, *batch[k], Frame::kFar);
      if (grown[k]->band.empty()) continue;
      index_.add(grown[k]->bounds());
      extensions_.push_back(std::move(*grown[k]));
    }
    batch.clear();
  }

  const LocalProblem& problem_;
  const Masks& masks_;
  RoughScores scores_;
  ExtensionRules rules_;
  std::int64_t crowd_rows_;
  std::vector<Extension> extensions_;
  BoxIndex index_;
  std::int64_t crowded_seeds_ = 0;
};

}  // namespace

GrownBands grow_bands(const LocalProblem& problem, const Masks& masks,
                      const std::vector<Seed>& seeds, std::int64_t band_width,
                      std::int64_t max_occurrences) {
  BandGrower grower(problem, masks, band_width, max_occurrences);
  grower.grow(seeds);
  return grower.finish();
}

Region region_of(const LocalProblem& problem, const SeedBand& band) {
  Region region{*problem.frame_of(*band.rows, *band.columns), {}};
  Frame& frame = region.frame;
  frame.least_diagonal = std::max(frame.least_diagonal, band.first_diagonal);
  frame.most_diagonal = band.last_diagonal;
  for (Position row = strip_of(band.top); row < band.bottom; row += kStripRows) {
    const Span span{row, std::max(row + frame.least_diagonal, frame.box.left),
                    std::min(row + kStripRows + frame.most_diagonal, frame.box.right)};
    if (span.width() > 0) region.spans.push_back(span);
  }
  return region;
}

}  // namespace normalign::detail
