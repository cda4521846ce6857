#include "local/solve/trimming.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "local/solve/greedy.hpp"
#include "local/solve/spine.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Where a run starts.
struct RunStart {
  Position place = 0;
  std::int64_t columns = 0;  // Before it.
  std::int64_t surplus = 0;  // Of matches before it over the share asked for, in millionths.
};

/// The first run and one past the last of the longest stretch of runs [from, to) that starts and
/// ends with matches, and has no deficit.
std::pair<std::size_t, std::size_t> longest_sound_runs(const Cigar& cigar,
                                                       const std::vector<RunStart>& starts,
                                                       std::size_t from, std::size_t to) {
  std::vector<std::size_t> lows;  // Each starts with less surplus than any before it.
  std::pair best(from, from);
  for (std::size_t run = from; run < to; ++run) {
    if (cigar[run].op != Op::kMatch) continue;
    if (lows.empty() || starts[run].surplus < starts[lows.back()].surplus) lows.push_back(run);
    const RunStart& end = starts[run + 1];
    const std::size_t first = *std::ranges::partition_point(
        lows, [&](std::size_t low) { return starts[low].surplus > end.surplus; });
    if (end.columns - starts[first].columns >
        starts[best.second].columns - starts[best.first].columns)
      best = {first, run + 1};
  }
  return best;
}

std::vector<Path> sound_parts(const LocalProblem& problem, Decimal identity, std::int64_t shortest,
                              Path path) {
  std::vector<RunStart> starts{{path.box.top + path.box.left}};
  for (const CigarRun& run : path.cigar) {
    const RunStart& last = starts.back();
    starts.push_back(
        {last.place + Position{is_gap(run.op) ? 1 : 2} * run.length, last.columns + run.length,
         last.surplus + ((run.op == Op::kMatch ? Decimal::kMillion : 0) - identity.millionths()) *
                            run.length});
  }
  std::vector<Path> parts;
  if (starts.back().surplus >= 0) {
    parts.push_back(std::move(path));
    return parts;
  }
  const Excerpt excerpt(problem, path.box.columns());
  const Spine spine(excerpt.problem(), path);
  for (std::vector waiting{std::pair(std::size_t{0}, path.cigar.size())}; !waiting.empty();) {
    const auto [from, to] = waiting.back();
    waiting.pop_back();
    const auto [first, end] = longest_sound_runs(path.cigar, starts, from, to);
    if (starts[end].columns - starts[first].columns < std::max<std::int64_t>(shortest, 1)) continue;
    Path part = spine.path_of({starts[first].place, starts[end].place});
    if (problem.lowest_threshold < problem.normalized(part)) parts.push_back(std::move(part));
    waiting.emplace_back(from, first);
    waiting.emplace_back(end, to);
  }
  return parts;
}

}  // namespace

void trim_to_identity(const LocalProblem& problem, Decimal identity, std::int64_t shortest,
                      bool is_per_query, std::vector<Path>& list) {
  std::vector<std::vector<Path>> parts(list.size());
  parallel_for(list.size(), [&](std::size_t k) {
    parts[k] = sound_parts(problem, identity, shortest, std::move(list[k]));
  });
  list.clear();
  for (std::vector<Path>& own : parts) std::ranges::move(own, std::back_inserter(list));
  sort_lists(problem, is_per_query, list);
}

}  // namespace normalign::detail
