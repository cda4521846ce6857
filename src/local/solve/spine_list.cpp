#include "local/solve/spine_list.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <tuple>

#include "local/solve/greedy.hpp"
#include "local/solve/spine.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// The best path of a stretch, given the masks there were when it was queued.
struct Candidate {
  std::shared_ptr<const Spine> spine;
  Stretch stretch;
  Path best;
};

/// As in Greedy, a lazy priority queue.
class SpineQueue {
 public:
  SpineQueue(const LocalProblem& problem, Masks masks)
      : problem_(problem), masks_(std::move(masks)) {}

  /// May be called from several threads.
  void add(const std::shared_ptr<const Spine>& spine, Stretch stretch) {
    const std::vector<Stretch> open =
        spine->outside(stretch, masks_.obstacles(spine->box_of(stretch)));
    parallel_for(open.size(), [&](std::size_t k) {
      std::optional<Path> best = spine->best_within(open[k], problem_.threshold);
      if (!best) return;
      polish_ends(problem_, masks_, *best);
      best = within_one_turn(problem_, std::move(*best));
      if (!best) return;
      const std::lock_guard lock(mutex_);
      queue_.push_back({spine, open[k], std::move(*best)});
      std::push_heap(queue_.begin(), queue_.end(), order());
    });
  }

  std::vector<Path> take(std::size_t limit) {
    std::vector<Path> list;
    while (!queue_.empty() && list.size() < limit) {
      problem_.monitor.poll();
      std::pop_heap(queue_.begin(), queue_.end(), order());
      Candidate next = std::move(queue_.back());
      queue_.pop_back();
      if (masks_.allow(next.best)) {
        masks_.add(next.best);
        list.push_back(std::move(next.best));
      }
      add(next.spine, next.stretch);
    }
    return list;
  }

 private:
  struct Order {
    const LocalProblem& problem;

    bool operator()(const Candidate& a, const Candidate& b) const {
      if (comes_before(problem, b.best, a.best)) return true;
      if (comes_before(problem, a.best, b.best)) return false;
      // Two spines can hold equally good paths to one cell.
      const auto by_run = [](CigarRun x, CigarRun y) {
        return std::tie(x.op, x.length) < std::tie(y.op, y.length);
      };
      return std::ranges::lexicographical_compare(a.best.cigar, b.best.cigar, by_run);
    }
  };
  [[nodiscard]] Order order() const { return {problem_}; }

  const LocalProblem& problem_;
  Masks masks_;
  std::mutex mutex_;
  std::vector<Candidate> queue_;
};

}  // namespace

std::vector<Path> list_along_paths(const LocalProblem& problem, Masks masks, std::size_t count,
                                   const std::function<Path(std::size_t)>& make_path,
                                   std::size_t limit) {
  SpineQueue queue(problem, std::move(masks));
  std::atomic<std::size_t> next = 0;
  parallel_for(count, [&](std::size_t /*turn*/) {
    const auto spine = std::make_shared<const Spine>(problem, make_path(next++));
    queue.add(spine, spine->whole());
  });
  return queue.take(limit);
}

}  // namespace normalign::detail
