#include "local/exact/growth.hpp"

#include <atomic>
#include <map>
#include <mutex>
#include <tuple>

#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Sources in touching squares of this size are neighbours.
constexpr Position kNeighbourhood = 2048;

}  // namespace

std::vector<std::vector<Span>> neighbourhoods(const LocalProblem& problem,
                                              std::vector<Span> spans) {
  merge_spans(spans);
  const auto coarse = [](const Span& span) {
    return Span{span.row / kNeighbourhood * kStripRows, span.from / kNeighbourhood,
                span.to / kNeighbourhood + 1};
  };
  std::vector<Span> squares(spans.size());
  std::transform(spans.begin(), spans.end(), squares.begin(), coarse);
  merge_spans(squares);
  std::map<Span, std::size_t> group_of_square;
  const std::vector<std::vector<Span>> square_groups = connected_groups(std::move(squares));
  for (std::size_t group = 0; group < square_groups.size(); ++group) {
    for (const Span& square : square_groups[group]) group_of_square.emplace(square, group);
  }
  std::map<std::tuple<std::size_t, Position, Position>, std::size_t> numbers;
  std::vector<std::vector<Span>> groups;
  for (const Span& span : spans) {
    const Span square = coarse(span);
    const std::size_t group =
        std::prev(group_of_square.upper_bound({square.row, square.from, Frame::kFar}))->second;
    const auto [number, is_new] =
        numbers.try_emplace({group, problem.target.segment_at(span.row).start,
                             problem.query.segment_at(span.from).start},
                            groups.size());
    if (is_new) groups.emplace_back();
    groups[number->second].push_back(span);
  }
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  return groups;
}

std::vector<Span> grow_each(
    const LocalProblem& problem, std::string_view stage,
    const std::vector<std::vector<Span>>& groups,
    const std::function<std::vector<Span>(const Frame&, const std::vector<Span>&)>& grow) {
  problem.monitor.begin_stage(stage, std::ssize(groups));
  std::vector<Span> spans;
  std::mutex spans_mutex;
  std::atomic<std::size_t> next = 0;
  parallel_for(groups.size(), [&](std::size_t /*turn*/) {
    const std::vector<Span>& sources = groups[next++];
    const auto frame = problem.frame_around(sources.front().row, sources.front().from);
    if (frame) {
      const std::vector<Span> living = grow(*frame, sources);
      const std::lock_guard lock(spans_mutex);
      spans.insert(spans.end(), living.begin(), living.end());
    }
    problem.monitor.advance(1);
  });
  return spans;
}

}  // namespace normalign::detail
