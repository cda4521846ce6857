#include "local/region/seeded_regions.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "local/dp/box_index.hpp"
#include "local/problem/tuning.hpp"
#include "local/region/extension_regions.hpp"
#include "local/region/needless_seeds.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

// Seeds are grown in batches, against the extensions of earlier batches. The batches start small,
// because the strongest seeds tend to share an extension.
constexpr std::size_t kFirstBatch = 8;
constexpr std::size_t kLargestBatch = 1024;
/// Longer extensions are grown one at a time, so that two seeds never follow the same one far.
constexpr Position kRowsInBatch = 2048;
/// A small batch can waste little, so its extensions may share this many rows.
constexpr Position kRowsOfSmallBatch = 65536;

constexpr std::int64_t kSeedsInTask = 256;
constexpr std::int64_t kSeedsTested = 32;
constexpr Position kRowsCounted = 64;
constexpr std::int32_t kStrongSeed = 256 * FlankTest::kMatch;

class BandGrower {
 public:
  BandGrower(const LocalProblem& problem, const Masks& masks, std::int64_t band_width,
             std::int64_t max_occurrences, bool is_per_query)
      : problem_(problem),
        masks_(masks),
        scores_(problem),
        repeat_scores_(scores_),
        barren_(problem, scores_, is_per_query),
        depths_(problem.target.size() / kRowsCounted + 1),
        rules_{band_width,
               [this](Position row, Position column) {
                 return state_of(row, column) == State::kCovered ||
                        masks_.enclose({row, row + 1, column, column + 1});
               }},
        repeat_rules_{(band_width + 1) / 2, rules_.is_covered},
        crowd_rows_(max_occurrences * tuning::kCrowdRowsPerOccurrence) {
    repeat_scores_.xdrop.deepest_drop =
        std::min(scores_.xdrop.deepest_drop,
                 tuning::effort_for(problem).drop_in_repeats * XdropScores::kMatch);
  }

  void count_depths(const std::vector<SeedBand>& bands) {
    for (const SeedBand& band : bands) {
      for (Position k = band.top / kRowsCounted; k <= band.bottom / kRowsCounted; ++k)
        depths_[k] += depths_[k] < tuning::kFrequent ? 1 : 0;
    }
  }

  enum class Seeds { kLeaders, kFollowers };

  void grow(std::vector<Anchor> seeds, Seeds kind) {
    // In the order given, neighbours look at the same extensions, so this seldom misses the cache.
    const auto count = std::ssize(seeds);
    parallel_for((count + kSeedsInTask - 1) / kSeedsInTask, [&](std::int64_t task) {
      const Extension* last = nullptr;  // Most seeds are covered by the same as the one before.
      for (Anchor& seed : std::span(seeds).subspan(
               task * kSeedsInTask, std::min(kSeedsInTask, count - task * kSeedsInTask))) {
        if ((last != nullptr && last->covers(seed.row, seed.column)) ||
            is_weak_and_simple(problem_, scores_, seed) || masks_.enclose(seed.box()) ||
            state_of(seed.row, seed.column, &last) == State::kCovered)
          seed.length = 0;
      }
    });
    std::erase_if(seeds, [](const Anchor& seed) { return seed.length == 0; });
    problem_.monitor.advance(count - std::ssize(seeds));
    // The middling leaders of frequent repeats are many and alike, and going by row keeps them in
    // the cache. The weak ones come last, when it is known which places are barren.
    const auto weak = std::partition(seeds.begin(), seeds.end(),
                                     [this](const Anchor& seed) { return !barren_.is_weak(seed); });
    const auto by_row = std::partition(seeds.begin(), weak, [&](const Anchor& seed) {
      return kind == Seeds::kFollowers || seed.score >= kStrongSeed || !is_frequent(seed);
    });
    for (const auto& [first, end] : {std::pair(seeds.begin(), by_row), {weak, seeds.end()}})
      tbb::parallel_sort(first, end,
                         [](const Anchor& a, const Anchor& b) { return is_stronger(a, b); });
    tbb::parallel_sort(by_row, weak, [](const Anchor& a, const Anchor& b) { return a < b; });
    for (std::span<const Anchor> rest = seeds; !rest.empty() || !postponed_.empty();) {
      const std::size_t taken = grow_batch(rest, kind);
      rest = rest.subspan(taken);
      batch_size_ = std::min(batch_size_ + batch_size_ / 2, kLargestBatch);
      problem_.monitor.advance(static_cast<std::int64_t>(taken));
    }
  }

  GrownBands finish() {
    return {regions_around(problem_, scores_, std::move(extensions_), index_, rules_.band_width),
            crowded_seeds_};
  }

 private:
  enum class State : char { kOpen, kCovered, kCrowded };

  /// Sets `covering`, if that is the state.
  [[nodiscard]] State state_of(Position row, Position column,
                               const Extension** covering = nullptr) const {
    const Extension* found = nullptr;
    std::int64_t boxes = 0;
    std::int64_t rows = 0;
    index_.for_each_overlap({row, row + 1, column, column + 1},
                            [&](std::size_t id, const Box& box) {
                              if (found == nullptr && extensions_[id].covers(row, column))
                                found = &extensions_[id];
                              ++boxes;
                              rows += box.bottom - box.top;
                            });
    if (found != nullptr && covering != nullptr) *covering = found;
    if (found != nullptr) return State::kCovered;
    return boxes >= tuning::kCrowd && rows > crowd_rows_ ? State::kCrowded : State::kOpen;
  }

  bool needs_growing(const Anchor& seed) {
    const State state = state_of(seed.row, seed.column);
    if (state == State::kCrowded) ++crowded_seeds_;
    return state == State::kOpen;
  }

  [[nodiscard]] bool is_frequent(const Anchor& seed) const {
    return depths_[seed.row / kRowsCounted] == tuning::kFrequent;
  }

  [[nodiscard]] std::optional<Extension> grow_short(const Anchor& seed) const {
    const Position most_rows =
        std::max(kRowsInBatch, kRowsOfSmallBatch / static_cast<Position>(batch_size_));
    if (is_frequent(seed))  // A whole transposon, or one thread would be left with all their pairs.
      return grow_extension(problem_, repeat_scores_, repeat_rules_, seed,
                            std::max(most_rows, tuning::kLongestTransposon));
    return grow_extension(problem_, scores_, rules_, seed, most_rows);
  }

  /// Even in a barren place, a seed may continue a strong extension beyond a gap.
  [[nodiscard]] bool is_hopeless(const Anchor& seed) const {
    if (!barren_.rule_out(seed)) return false;
    bool has_neighbour = false;
    index_.for_each_overlap(
        seed.box().padded(tuning::kWidestReach), [&](std::size_t id, const Box& /*box*/) {
          has_neighbour = has_neighbour || barren_.is_fertile(extensions_[id].score);
        });
    return !has_neighbour;
  }

  /// Adds those of the seeds that still need growing to the batch.
  void add_wanted(std::span<const Anchor> seeds, std::vector<Anchor>& batch) {
    std::vector<State> states(seeds.size());
    parallel_for((std::ssize(seeds) + kSeedsTested - 1) / kSeedsTested, [&](std::size_t task) {
      for (std::size_t k = task * kSeedsTested;
           k < std::min((task + 1) * kSeedsTested, seeds.size()); ++k) {
        states[k] =
            is_hopeless(seeds[k]) ? State::kCovered : state_of(seeds[k].row, seeds[k].column);
      }
    });
    for (std::size_t k = 0; k < seeds.size(); ++k) {
      if (states[k] == State::kOpen) batch.push_back(seeds[k]);
      if (states[k] == State::kCrowded) ++crowded_seeds_;
    }
  }

  /// Grows the first few seeds that need it, and returns how many it has dealt with.
  std::size_t grow_batch(std::span<const Anchor> seeds, Seeds kind) {
    std::vector<Anchor> batch;
    add_wanted(std::exchange(postponed_, {}), batch);
    std::size_t taken = 0;
    while (taken < seeds.size() && 4 * batch.size() < 3 * batch_size_) {
      const std::size_t count = std::min(batch_size_ - batch.size(), seeds.size() - taken);
      add_wanted(seeds.subspan(taken, count), batch);
      taken += count;
    }
    if (batch_size_ < kLargestBatch || kind == Seeds::kFollowers) postponed_ = take_shadowed(batch);
    std::vector<std::optional<Extension>> grown(batch.size());
    parallel_for(batch.size(), [&](std::size_t k) {
      if (batch[k].length < kRowsInBatch || is_frequent(batch[k])) grown[k] = grow_short(batch[k]);
      problem_.monitor.poll();
    });
    BoxIndex fresh;  // Only these can have changed a seed's state, and they are in the cache.
    for (std::size_t k = 0; k < batch.size(); ++k) {
      const Anchor& seed = batch[k];
      if (grown[k]) barren_.add(seed, grown[k]->score);
      if (grown[k] && grown[k]->band.empty()) continue;
      bool is_met = false;
      fresh.for_each_overlap(seed.box(),
                             [&](std::size_t /*id*/, const Box& /*box*/) { is_met = true; });
      if (is_met && !needs_growing(seed)) continue;
      if (!grown[k]) grown[k] = grow_long_extension(problem_, scores_, rules_, seed);
      if (grown[k]->band.empty()) continue;
      grown[k]->is_in_repeat = is_frequent(seed);
      fresh.add(grown[k]->bounds());
      index_.add(grown[k]->bounds());
      extensions_.push_back(std::move(*grown[k]));
    }
    return taken;
  }

  const LocalProblem& problem_;
  const Masks& masks_;
  RoughScores scores_;
  RoughScores repeat_scores_;
  BarrenPlaces barren_;
  std::vector<std::uint8_t>
      depths_;  // How many bands cross each stretch of rows, up to tuning::kFrequent.
  ExtensionRules rules_;
  ExtensionRules repeat_rules_;
  std::int64_t crowd_rows_;
  std::vector<Extension> extensions_;
  BoxIndex index_;
  std::vector<Anchor> postponed_;  // From one batch to the next.
  std::int64_t crowded_seeds_ = 0;
  std::size_t batch_size_ = kFirstBatch;
};

}  // namespace

GrownBands grow_bands(const LocalProblem& problem, const Masks& masks, ClippedBands seeds,
                      std::int64_t band_width, std::int64_t max_occurrences, bool is_per_query) {
  problem.monitor.begin_stage("growing bands",
                              std::ssize(seeds.leaders) + std::ssize(seeds.followers));
  BandGrower grower(problem, masks, band_width, max_occurrences, is_per_query);
  grower.count_depths(std::exchange(seeds.bands, {}));
  grower.grow(std::move(seeds.leaders), BandGrower::Seeds::kLeaders);
  grower.grow(std::move(seeds.followers), BandGrower::Seeds::kFollowers);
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
