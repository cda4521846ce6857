#include "normalign/local.hpp"

#include <array>
#include <mutex>

#include "local/search.hpp"
#include "normalign/bands.hpp"
#include "runtime/threads.hpp"

namespace normalign {

struct Index::State {
  Sequences targets;
  std::mutex mutex;
  std::array<std::shared_ptr<detail::TargetIndex>, 2> by_soft_mask;
};

struct IndexAccess {
  static std::shared_ptr<detail::TargetIndex> target_index(const Index& index,
                                                           const detail::ScoreModel& model) {
    Index::State& state = *index.state_;
    const std::lock_guard lock(state.mutex);
    std::shared_ptr<detail::TargetIndex>& kept = state.by_soft_mask[model.soft_mask ? 1 : 0];
    if (!kept)
      kept = std::make_shared<detail::TargetIndex>(detail::Axis::of_targets(state.targets, model),
                                                   true);
    return kept;
  }
};

detail::Comparison detail::comparison_of(const Index& index, const Sequences& queries) {
  return {index.targets(), queries, false,
          [index](const ScoreModel& model) { return IndexAccess::target_index(index, model); }};
}

Index::Index(Sequences targets) : state_(std::make_shared<State>()) {
  state_->targets = std::move(targets);
}

const Sequences& Index::targets() const { return state_->targets; }

LocalResult local(const Sequences& targets, const Sequences& queries, const LocalOptions& options,
                  const Execution& execution) {
  return detail::run_search({targets, queries}, options, execution);
}

LocalResult local(const Index& index, const Sequences& queries, const LocalOptions& options,
                  const Execution& execution) {
  return detail::run_search(detail::comparison_of(index, queries), options, execution);
}

LocalResult local_self(const Sequences& sequences, const LocalOptions& options,
                       const Execution& execution) {
  return detail::run_search({sequences, sequences, true}, options, execution);
}

namespace {

template <class Item>
std::vector<Item> list_from_seeds(const detail::Comparison& comparison, const LocalOptions& options,
                                  const Execution& execution,
                                  std::vector<Item> (detail::Search::*list)()) {
  std::vector<Item> items;
  detail::run_on_threads(execution, [&] {
    detail::Search search(comparison, options, execution);
    search.require_seeds();
    items = (search.*list)();
  });
  return items;
}

}  // namespace

std::vector<Match> find_matches(const Sequences& targets, const Sequences& queries,
                                const LocalOptions& options, const Execution& execution) {
  return list_from_seeds({targets, queries}, options, execution, &detail::Search::matches);
}

std::vector<Band> find_bands(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options, const Execution& execution) {
  return list_from_seeds({targets, queries}, options, execution, &detail::Search::bands);
}

}  // namespace normalign
