#include "local/solve/greedy.hpp"

#include <algorithm>
#include <iterator>
#include <memory>
#include <mutex>
#include <tuple>
#include <utility>

#include "local/problem/tuning.hpp"
#include "local/solve/levels.hpp"
#include "local/solve/masks.hpp"
#include "local/solve/passes.hpp"
#include "local/solve/sketch.hpp"
#include "local/solve/spine.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// A smaller region is solved as it is; pruning it would cost more than it saves.
constexpr std::int64_t kCellsWorthPruning = std::int64_t{1} << 18;

/// Short regions keep their order, in which neighbours share their residues.
constexpr std::size_t kSpansAlike = 32;

/// Parts within parts get lists of their own only this deep, to spare the stack.
constexpr int kDeepestSharing = 16;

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

auto tie_rank(const Path& path) {
  return std::tuple(-path.residues(), path.box.right, path.box.bottom);
}

struct Queued {
  Ratio ceiling;  // The task's own, kept here so that most comparisons need not follow the pointer.
  TaskPointer task;
};

/// An unsolved task goes first, since it may hold a path that wins the tie.
bool goes_after(const Queued& first, const Queued& second) {
  if (first.ceiling < second.ceiling) return true;
  if (second.ceiling < first.ceiling) return false;
  const TaskPointer& a = first.task;
  const TaskPointer& b = second.task;
  if (a->upcoming.empty() || b->upcoming.empty()) return !a->upcoming.empty();
  return tie_rank(b->upcoming.back()) < tie_rank(a->upcoming.back());
}

/// A lazy priority queue. Masks only lower scores, so a queued path that is still allowed is still
/// the best of its region.
class Greedy {
 public:
  Greedy(const LocalProblem& problem, Masks masks, std::size_t limit, int depth)
      : problem_(problem), masks_(std::move(masks)), limit_(limit), depth_(depth) {}

  /// Regions seldom mask each other, so one can get its whole list as if it were alone, beside the
  /// others; take() solves it again only if that proves false. `start` queues the region's paths.
  template <class Start>
  void solve_alone(Region region, Ratio floor, const Start& start) {
    Greedy alone(problem_, masks_.boxes_within(region.bounds()), limit_, depth_ + 1);
    std::optional<Sketch> own_sketch;
    if (!region.sketch.empty()) own_sketch.emplace(problem_, std::exchange(region.sketch, {}));
    alone.sketch_ = own_sketch ? &*own_sketch : sketch_;
    start(alone, region);
    std::vector<Path> list = alone.take();
    if (list.empty()) return;
    std::reverse(list.begin(), list.end());
    push(std::make_unique<Task>(Task{std::move(region), floor, {}, std::move(list), true}));
  }

  /// Queues the best path of a connected region, or tasks that together stand for the region.
  /// False if there is no such path.
  bool solve(Region region, Ratio floor) {
    const Ratio guess =
        sketch_ != nullptr ? sketch_->best_ratio(region, masks_, floor).reduced() : floor;
    if (floor < guess || region.cells() <= kCellsWorthPruning)
      return run_dinkelbach(std::move(region), floor, guess);
    LiveParts parts = live_parts(problem_, region, masks_.pairs(), floor);
    const bool has_path = !parts.regions.empty();
    for_each_part(std::move(parts.regions), floor, [&](Greedy& greedy, Region part, std::size_t k) {
      greedy.solve_live(std::move(part), parts.peaks[k], floor);
    });
    return has_path;
  }

  std::vector<Path> take() {
    std::vector<Path> list;
    while (!queue_.empty() && list.size() < limit_) {
      problem_.monitor.poll();
      std::pop_heap(queue_.begin(), queue_.end(), goes_after);
      TaskPointer task = std::move(queue_.back().task);
      queue_.pop_back();
      if (task->upcoming.empty() || !masks_.allow(task->upcoming.back())) {
        for_each_part(masks_.open_parts(std::move(task->region), task->floor, task->ceiling),
                      task->floor, [&](Greedy& greedy, Region part, std::size_t /*k*/) {
                        greedy.solve(std::move(part), task->floor);
                      });
        continue;
      }
      masks_.add(task->upcoming.back());
      list.push_back(std::move(task->upcoming.back()));
      task->upcoming.pop_back();
      if (!task->upcoming.empty() || !task->upcoming_is_all) push(std::move(task));
    }
    return list;
  }

 private:
  /// May be called from several threads.
  void push(TaskPointer task) {
    if (!task->upcoming.empty()) task->ceiling = problem_.normalized(task->upcoming.back());
    const std::lock_guard lock(queue_mutex_);
    queue_.push_back({task->ceiling, std::move(task)});
    std::push_heap(queue_.begin(), queue_.end(), goes_after);
  }

  /// Calls start(greedy, part, index) for each, in parallel. This shares one band between threads.
  template <class Start>
  void for_each_part(std::vector<Region> parts, Ratio floor, const Start& start) {
    if (parts.size() == 1) return start(*this, std::move(parts.front()), 0);
    parallel_for(parts.size(), [&](std::size_t k) {
      if (depth_ == kDeepestSharing || parts[k].cells() <= kCellsWorthPruning)
        return start(*this, std::move(parts[k]), k);
      solve_alone(std::move(parts[k]), floor,
                  [&](Greedy& alone, const Region& part) { start(alone, part, k); });
    });
  }

  /// What is above the next level lies in smaller, separate parts. The rest waits until their masks
  /// have cut it up, so a long region is not swept once for each of its alignments.
  void solve_live(Region region, std::span<const Peak> peaks, Ratio floor) {
    // A path that is cut down to one turn may fall below the level, and would never be taken.
    if (region.cells() > kCellsWorthPruning &&
        fits_one_turn(problem_, region.bounds().clipped_to(region.frame.box))) {
      for (const Ratio level : levels_to_try(problem_, peaks, floor)) {
        if (solve(region, level))
          return push(std::make_unique<Task>(Task{std::move(region), floor, level}));
      }
    }
    run_dinkelbach(std::move(region), floor, floor);
  }

  [[nodiscard]] std::optional<Path> best_of(const Region& region, Ratio floor, Ratio guess) const {
    // Paths of equal H(guess) differ in length by a multiple of its denominator. If no two that
    // reach the guess can, or are likely to, a pass at a right guess breaks ties as the last step
    // of the iteration would, and is all it takes.
    const Box box = region.bounds();
    std::optional<Path> best;
    if (floor < guess &&
        guess.denominator >
            std::min<Position>(tuning::kTieProofDenominator,
                               box.rows().length() + box.columns().length() -
                                   2 * (problem_.at(guess).shortest_passing() - 1))) {
      best = best_path(problem_, region, masks_.pairs(), guess, Wanted::kAtLeastLambda);
      if (best && !(guess < problem_.normalized(*best))) return best;
    } else if (floor < guess) {
      const Ratio start = start_under(guess);
      if (floor < start) best = best_path(problem_, region, masks_.pairs(), start);
    }
    if (!best) best = best_path(problem_, region, masks_.pairs(), floor);
    while (best) {
      std::optional<Path> better =
          best_path(problem_, region, masks_.pairs(), problem_.normalized(*best));
      if (!better) break;
      best = std::move(better);
    }
    return best;
  }

  bool run_dinkelbach(Region region, Ratio floor, Ratio guess) {
    std::optional<Path> best = best_of(region, floor, guess);
    if (best) best = within_one_turn(problem_, std::move(*best));
    if (!best) return false;
    auto task = std::make_unique<Task>(Task{std::move(region), floor});
    task->upcoming.push_back(std::move(*best));
    push(std::move(task));
    return true;
  }

  const LocalProblem& problem_;
  Masks masks_;
  const Sketch* sketch_ = nullptr;
  std::size_t limit_;
  int depth_;
  std::mutex queue_mutex_;
  std::vector<Queued> queue_;
};

/// Each region counts as `progress` units of the stage.
std::vector<Path> merged_list(const LocalProblem& problem, const RegionSource& regions,
                              std::size_t limit, const Masks& earlier, int progress) {
  Greedy merged(problem, earlier, limit, 0);
  std::atomic<std::size_t> next = 0;
  parallel_for(regions.count, [&](std::size_t /*turn*/) {
    merged.solve_alone(
        regions.make(next++), problem.threshold,
        [&](Greedy& alone, const Region& region) { alone.solve(region, problem.threshold); });
    problem.monitor.advance(progress);
  });
  return merged.take();
}

}  // namespace

bool comes_before(const LocalProblem& problem, const Path& a, const Path& b) {
  if (problem.normalized(a) < problem.normalized(b)) return false;
  return problem.normalized(b) < problem.normalized(a) || tie_rank(a) < tie_rank(b);
}

void sort_lists(const LocalProblem& problem, bool is_per_query, std::vector<Path>& paths) {
  const auto list_of = [&](const Path& path) {
    return is_per_query ? problem.query.segment_at(path.box.left).record : 0;
  };
  const auto order = [&](const Path& a, const Path& b) {
    return list_of(a) != list_of(b) ? list_of(a) < list_of(b) : comes_before(problem, a, b);
  };
  if (!std::is_sorted(paths.begin(), paths.end(), order))
    std::stable_sort(paths.begin(), paths.end(), order);
}

RegionSource source_of(std::vector<Region> regions) {
  // Longest first, so that no thread is left with one long region at the end.
  std::stable_sort(regions.begin(), regions.end(), [](const Region& a, const Region& b) {
    return a.spans.size() / kSpansAlike > b.spans.size() / kSpansAlike;
  });
  const auto owned = std::make_shared<std::vector<Region>>(std::move(regions));
  return {owned->size(), [owned](std::size_t index) { return std::move((*owned)[index]); }};
}

std::vector<Path> greedy_list(const LocalProblem& problem, const RegionSource& regions,
                              std::size_t limit, const Masks& earlier) {
  problem.monitor.begin_stage("aligning", static_cast<std::int64_t>(regions.count));
  return merged_list(problem, regions, limit, earlier, 1);
}

std::vector<Path> greedy_lists_by_query(const LocalProblem& problem, const RegionSource& regions,
                                        std::size_t limit) {
  std::vector<std::vector<Region>> by_query;
  for (std::size_t index = 0; index < regions.count; ++index) {
    Region region = regions.make(index);
    const std::size_t record = problem.query.segment_at(region.frame.box.left).record;
    if (record >= by_query.size()) by_query.resize(record + 1);
    by_query[record].push_back(std::move(region));
  }
  problem.monitor.begin_stage("aligning", std::ssize(by_query));
  std::vector<std::vector<Path>> lists(by_query.size());
  parallel_for(lists.size(), [&](std::size_t record) {
    lists[record] =
        merged_list(problem, source_of(std::move(by_query[record])), limit, Masks(problem), 0);
    problem.monitor.advance(1);
  });
  std::vector<Path> all;
  for (std::vector<Path>& list : lists)
    std::move(list.begin(), list.end(), std::back_inserter(all));
  return all;
}

}  // namespace normalign::detail
