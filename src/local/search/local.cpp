#include "normalign/local.hpp"

#include <array>
#include <mutex>

#include "local/search/hints.hpp"
#include "local/search/search.hpp"
#include "normalign/bands.hpp"
#include "runtime/threads.hpp"

namespace normalign {

struct Index::State {
  Sequences targets;
  std::mutex mutex;
  std::array<std::shared_ptr<detail::TargetIndex>, 2> by_soft_mask;
  std::shared_ptr<detail::MapTargetCache> map_targets = std::make_shared<detail::MapTargetCache>();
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
  static std::shared_ptr<detail::MapTargetCache> map_targets(const Index& index) {
    return index.state_->map_targets;
  }
};

detail::Comparison detail::comparison_of(const Index& index, const Sequences& queries) {
  return {index.targets(),
          queries,
          false,
          [index](const ScoreModel& model) { return IndexAccess::target_index(index, model); },
          {IndexAccess::map_targets(index)}};
}

Index::Index(Sequences targets) : state_(std::make_shared<State>()) {
  state_->targets = std::move(targets);
}

const Sequences& Index::targets() const { return state_->targets; }

namespace {

LocalResult search_with_hints(const detail::Comparison& comparison, const LocalOptions& options,
                              const Execution& execution) {
  if (!comparison.is_self) detail::hint_if_same(comparison.targets, comparison.queries, execution);
  return detail::run_search(comparison, options, execution);
}

template <class Item>
std::vector<Item> list_from_seeds(const detail::Comparison& comparison, const LocalOptions& options,
                                  const Execution& execution,
                                  std::vector<Item> (detail::Search::*list)()) {
  std::vector<Item> items;
  detail::run_on_threads(execution, [&] {
    detail::Search search(comparison, options, execution);
    items = (search.*list)();
  });
  return items;
}

}  // namespace

LocalResult local(const Sequences& targets, const Sequences& queries, const LocalOptions& options,
                  const Execution& execution) {
  return search_with_hints({targets, queries}, options, execution);
}

LocalResult local(const Index& index, const Sequences& queries, const LocalOptions& options,
                  const Execution& execution) {
  return search_with_hints(detail::comparison_of(index, queries), options, execution);
}

LocalResult local_self(const Sequences& sequences, const LocalOptions& options,
                       const Execution& execution) {
  return search_with_hints({sequences, sequences, true}, options, execution);
}

template <std::same_as<Index> Target>
LocalResult local_self(const Target& index, const LocalOptions& options,
                       const Execution& execution) {
  detail::Comparison comparison = detail::comparison_of(index, index.targets());
  comparison.is_self = true;
  return search_with_hints(comparison, options, execution);
}
template LocalResult local_self(const Index&, const LocalOptions&, const Execution&);

std::vector<Match> find_matches(const Sequences& targets, const Sequences& queries,
                                const LocalOptions& options, const Execution& execution) {
  return list_from_seeds({targets, queries}, options, execution, &detail::Search::matches);
}

std::vector<Band> find_bands(const Sequences& targets, const Sequences& queries,
                             const LocalOptions& options, const Execution& execution) {
  return list_from_seeds({targets, queries}, options, execution, &detail::Search::bands);
}

template <std::same_as<Index> Target>
std::vector<Match> find_matches(const Target& index, const Sequences& queries,
                                const LocalOptions& options, const Execution& execution) {
  return list_from_seeds(detail::comparison_of(index, queries), options, execution,
                         &detail::Search::matches);
}
template std::vector<Match> find_matches(const Index&, const Sequences&, const LocalOptions&,
                                         const Execution&);

template <std::same_as<Index> Target>
std::vector<Band> find_bands(const Target& index, const Sequences& queries,
                             const LocalOptions& options, const Execution& execution) {
  return list_from_seeds(detail::comparison_of(index, queries), options, execution,
                         &detail::Search::bands);
}
template std::vector<Band> find_bands(const Index&, const Sequences&, const LocalOptions&,
                                      const Execution&);

}  // namespace normalign
