#include "local/index/map_target.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <bit>
#include <iterator>
#include <utility>

#include "local/chance/tandem_scanner.hpp"
#include "local/index/seed_mask.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// With a query, only for its words in some columns.
WordIndex index_sparsely(const Axis& axis, SeedMask seed_mask, Monitor& monitor,
                         const Axis* query = nullptr, const Stretches& columns = {}) {
  // Under `auto` the query's mask is enough, and the index also serves to find a row's rivals.
  const Stretches rows = unmarked_stretches(
      axis, stretches_of(axis), seed_mask == SeedMask::kCase ? seed_mask : SeedMask::kNone);
  double chance_identity = 0;
  for (const double share : base_shares_of(axis)) chance_identity += share * share;
  const auto bases = static_cast<double>(total_length(rows));
  const WordPattern pattern =
      WordPattern::spaced(std::max(bases / tuning::kSparseHits, tuning::kLeastRarity),
                          chance_identity, sparsity_for(bases));
  std::vector<Word> sought;
  std::vector<Word> room;
  for (const Stretch probe : columns) {
    std::ranges::copy(words_in(query->window(probe).codes(), {&probe, 1}, probe, pattern, 1, room),
                      std::back_inserter(sought));
  }
  return {axis.codes(), rows, pattern, monitor, sought};
}

}  // namespace

std::uint32_t sparsity_for(double bases) {
  const double wanted = std::min(bases / tuning::kFewestSparseWords, tuning::kMostSparsity);
  return std::bit_floor(
      static_cast<std::uint32_t>(std::max({wanted, 2 * bases / WordIndex::kMostWords, 1.0})));
}

const WordIndex& MapTarget::sparse_words(Monitor& monitor) const {
  const std::lock_guard lock(mutex_);
  if (sparse_words_) return *sparse_words_;
  monitor.begin_stage("indexing", 1);
  // Isolated, so that the thread holding the lock takes up no task that wants it too.
  return *tbb::this_task_arena::isolate(
      [&] { return &sparse_words_.emplace(index_sparsely(axis_, seed_mask_, monitor)); });
}

const WordIndex& MapTarget::sparse_words_for(const Axis& query, const Stretches& columns,
                                             Monitor& monitor,
                                             std::optional<WordIndex>& room) const {
  if (const std::lock_guard lock(mutex_); sparse_words_) return *sparse_words_;
  return room.emplace(index_sparsely(axis_, seed_mask_, monitor, &query, columns));
}

std::shared_ptr<const MapTarget> MapTargetCache::get(const Sequences& targets,
                                                     const ScoreModel& model, Circular circular,
                                                     SeedMask seed_mask) {
  const Key key{model.code_of, model.code_count, model.uses_matrix,
                circular == Circular::kTarget || circular == Circular::kBoth,
                seed_mask == SeedMask::kCase};
  const std::lock_guard lock(mutex_);
  if (target_ && key == key_) return target_;
  target_.reset();
  tbb::this_task_arena::isolate([&] {
    target_ = std::make_shared<MapTarget>(
        Axis::of_targets(targets, model, circular, Layout::kSorted), seed_mask);
  });
  key_ = key;
  return target_;
}

}  // namespace normalign::detail
