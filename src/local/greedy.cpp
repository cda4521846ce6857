#include "local/greedy.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <tuple>

#include "local/levels.hpp"
#include "local/masks.hpp"
#include "local/passes.hpp"

namespace normalign::detail {
namespace {

/// A smaller region is solved as it is; pruning it would cost more than it saves.
constexpr std::int64_t kCellsWorthPruning = std::int64_t{1} << 18;

/// Stands for the paths in a region that are above a floor. None is above the ceiling.
struct Task {
  Region region;
  Ratio floor;
  Ratio ceiling;
  /// The region's next entries, best last, each valid if those before it get reported.
  std::vector<Path> upcoming;
  bool upcoming_is_all = false;
};
using TaskPointer = std::unique_ptr<Task>;

/// An unsolved task goes first, since it may hold a path that wins the tie.
bool goes_after(const TaskPointer& a, const TaskPointer& b) {
  if (a->ceiling < b->ceiling) return true;
  if (b->ceiling < a->ceiling) return false;
  if (a->upcoming.empty() || b->upcoming.empty()) return !a->upcoming.empty();
  const auto rank = [](const Path& path) {
    return std::tuple(-path.residues(), path.box.right, path.box.bottom);
  };
  return rank(b->upcoming.back()) < rank(a->upcoming.back());
}

/// A lazy priority queue. Masks only lower scores, so a queued path that is still allowed is still
/// the best of its region.
class Greedy {
 public:
  explicit Greedy(const Problem& problem) : problem_(problem), masks_(problem) {}

  /// May be called from several threads.
  void push(TaskPointer task) {
    if (!task->upcoming.empty()) task->ceiling = problem_.normalized(task->upcoming.back());
    const std::lock_guard lock(queue_mutex_);
    queue_.push_back(std::move(task));
    std::push_heap(queue_.begin(), queue_.end(), goes_after);
  }

  /// Queues the best path of a connected region, or tasks that together stand for the region.
  /// False if there is no such path.
  bool solve(Region region, Ratio floor) {
    if (region.cells() <= kCellsWorthPruning) return run_dinkelbach(std::move(region), floor);
    std::vector<LivePart> parts = live_parts(problem_, region, masks_.boxes(), floor);
    const bool has_path = !parts.empty();
    for_each_part(std::move(parts), [&](LivePart&& part) {
      // What is above the level lies in smaller, separate parts. The rest waits until their masks
      // have cut it up, so a long region is not swept once for each of its alignments.
      const std::optional<Ratio> level = part.region.cells() > kCellsWorthPruning
                                             ? next_level(problem_, part.heights, floor)
                                             : std::nullopt;
      if (level && solve(part.region, *level)) {
        push(std::make_unique<Task>(Task{std::move(part.region), floor, *level}));
      } else {
        run_dinkelbach(std::move(part.region), floor);
      }
    });
    return has_path;
  }

  std::vector<Path> take(std::size_t limit) {
    std::vector<Path> list;
    while (!queue_.empty() && list.size() < limit) {
      problem_.monitor.poll();
      std::pop_heap(queue_.begin(), queue_.end(), goes_after);
      TaskPointer task = std::move(queue_.back());
      queue_.pop_back();
      if (task->upcoming.empty() || !masks_.allow(task->upcoming.back())) {
        for_each_part(masks_.open_parts(std::move(task->region), task->ceiling),
                      [&](Region&& part) { solve(std::move(part), task->floor); });
        continue;
      }
      masks_.add(task->upcoming.back().box);
      list.push_back(std::move(task->upcoming.back()));
      task->upcoming.pop_back();
      if (!task->upcoming.empty() || !task->upcoming_is_all) push(std::move(task));
    }
    return list;
  }

 private:
  template <class Part, class Solve>
  static void for_each_part(std::vector<Part> parts, const Solve& solve_one) {
    if (parts.size() == 1) {
      solve_one(std::move(parts.front()));
    } else if (!parts.empty()) {
      tbb::parallel_for(std::size_t{0}, parts.size(),
                        [&](std::size_t k) { solve_one(std::move(parts[k])); });
    }
  }

  bool run_dinkelbach(Region region, Ratio floor) {
    std::optional<Path> best = best_path(problem_, region, masks_.boxes(), floor);
    if (!best) return false;
    while (auto better = best_path(problem_, region, masks_.boxes(), problem_.normalized(*best))) {
      best = std::move(better);
    }
    auto task = std::make_unique<Task>(Task{std::move(region), floor});
    task->upcoming.push_back(std::move(*best));
    push(std::move(task));
    return true;
  }

  const Problem& problem_;
  Masks masks_;
  std::mutex queue_mutex_;
  std::vector<TaskPointer> queue_;
};

}  // namespace

RegionSource source_of(std::vector<Region> regions) {
  // Longest first, so that no thread is left with one long region at the end.
  std::stable_sort(regions.begin(), regions.end(), [](const Region& a, const Region& b) {
    return a.spans.size() > b.spans.size();
  });
  const auto owned = std::make_shared<std::vector<Region>>(std::move(regions));
  return {owned->size(), [owned](std::size_t index) { return std::move((*owned)[index]); }};
}

std::vector<Path> greedy_list(const Problem& problem, const RegionSource& regions,
                              std::size_t limit) {
  // Regions seldom mask each other, so each is first solved as if it were alone. The merge solves
  // again only those for which that proves false.
  Greedy merged(problem);
  problem.monitor.begin_stage("aligning", static_cast<std::int64_t>(regions.count));
  std::atomic<std::size_t> next = 0;
  tbb::parallel_for(std::size_t{0}, regions.count, [&](std::size_t /*turn*/) {
    Region region = regions.make(next++);
    Greedy alone(problem);
    alone.solve(region, problem.threshold);
    std::vector<Path> list = alone.take(limit);
    if (!list.empty()) {
      std::reverse(list.begin(), list.end());
      merged.push(std::make_unique<Task>(
          Task{std::move(region), problem.threshold, {}, std::move(list), true}));
    }
    problem.monitor.advance(1);
  });
  return merged.take(limit);
}

}  // namespace normalign::detail
