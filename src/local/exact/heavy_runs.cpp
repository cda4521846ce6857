#include "local/exact/heavy_runs.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <numeric>

#include "local/exact/growth.hpp"
#include "local/index/word_index.hpp"
#include "local/problem/base_words.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr Position kShortestHeavyRun = 10;
/// A longer one is sampled as if it were this long.
constexpr Position kLongestSampledRun = 128;
/// The scan covers about this many cells in the time that ten shared words take.
constexpr double kCellsPerWord = 10'000;
constexpr Position kRunChunk = Position{1} << 16;
/// Words are looked up this many at a time, since each may have a million places.
constexpr std::size_t kRunWordsAtOnce = 128;

WordPattern sampling_for(Position run) {
  run = std::min(run, kLongestSampledRun);
  const auto word = static_cast<int>(
      std::min(run, std::clamp<Position>(run * 3 / 4, 14, WordPattern::kLongestContiguous)));
  const int period = static_cast<int>(run) - word + 1;
  int query_step = 1;
  while ((query_step + 1) * (query_step + 2) <= period) ++query_step;
  int target_step = period / query_step;
  while (std::gcd(target_step, query_step) != 1) --target_step;
  return WordPattern::contiguous(word, target_step, query_step);
}

/// Finds the maximal exact matches with which an entry can end.
class RunFinder {
 public:
  explicit RunFinder(const LocalProblem& problem)
      : problem_(problem),
        weights_(problem.model, problem.threshold),
        way_out_(
            std::min(weights_.gap_open + weights_.gap_extend, problem.cutoff(problem.threshold))),
        heavy_(static_cast<Position>(
                   std::min<Int128>(std::min(-weights_.mismatch, way_out_) / weights_.best_pair,
                                    Axis::kLongestRecord)) +
               1),
        sampling_(sampling_for(heavy_)) {}

  [[nodiscard]] std::optional<std::vector<Box>> find() const {
    if (heavy_ < kShortestHeavyRun ||
        problem_.target.size() / sampling_.target_step > WordIndex::kMostWords)
      return std::nullopt;
    const auto rows = static_cast<double>(problem_.target.size());
    const double most_words =
        rows * static_cast<double>(problem_.query.size()) / kCellsPerWord + 2 * rows;
    const Position chunks = problem_.query.size() / kRunChunk + 1;
    problem_.monitor.begin_stage("finding long matches", chunks);
    const WordIndex index(problem_.target.codes(), stretches_of(problem_.target), sampling_,
                          problem_.monitor);
    const Stretches columns = stretches_of(problem_.query);
    std::atomic<std::int64_t> words = 0;
    const auto is_affordable = [&] { return static_cast<double>(words) <= most_words; };
    std::vector<Box> runs;
    std::mutex runs_mutex;
    parallel_for(chunks, [&](Position chunk) {
      const Stretch own{chunk * kRunChunk, (chunk + 1) * kRunChunk};
      const Code* const query = problem_.query.codes();
      std::vector<Word> room;
      std::vector<WordHit> hits;
      std::span<const Word> rest =
          words_in(query, columns, own, sampling_, sampling_.query_step, room);
      for (LookupCounts counts; !rest.empty() && is_affordable(); hits.clear()) {
        const std::size_t count = std::min(rest.size(), kRunWordsAtOnce);
        index.look_up(query, own.from, rest.first(count), {}, hits, counts);
        rest = rest.subspan(count);
        words += std::ssize(hits);
        problem_.monitor.poll();
        if (!is_affordable()) break;
        for (const WordHit& hit : hits) __builtin_prefetch(problem_.target.codes() + hit.row);
        for (const WordHit& hit : hits) {
          const std::optional<Box> run = run_ending_with(hit);
          if (!run) continue;
          const std::lock_guard lock(runs_mutex);
          runs.push_back(*run);
        }
      }
      problem_.monitor.advance(1);
    });
    if (!is_affordable()) return std::nullopt;
    std::sort(runs.begin(), runs.end());
    return runs;
  }

 private:
  /// Only the last sampled word of a match gives it, so each is found once.
  [[nodiscard]] std::optional<Box> run_ending_with(WordHit hit) const {
    const Position with_next_word = sampling_.span + sampling_.period();
    Position most = with_next_word;
    if (problem_.is_self) {
      const std::optional<Frame> frame = problem_.frame_at(hit.row, hit.column);
      if (!frame) return std::nullopt;
      most = std::min(most, (frame->most_sum - hit.row - hit.column) / 2 + 1);
    }
    const Code* const target = problem_.target.codes() + hit.row;
    const Code* const query = problem_.query.codes() + hit.column;
    const Position after = matching_run(target, query, most);
    if (after < sampling_.span || after == with_next_word) return std::nullopt;
    const Position before = matching_run_before(target, query, Axis::kLongestRecord);
    if (before + after < heavy_ ||
        !may_end_an_entry(target - before, query - before, before + after))
      return std::nullopt;
    return Box{hit.row - before, hit.row + after, hit.column - before, hit.column + after};
  }

  /// Going back from its end, an entry stays on its diagonal until it can pay for a gap or has
  /// passed.
  [[nodiscard]] bool may_end_an_entry(const Code* target, const Code* query, Position run) const {
    for (Int128 score = run * weights_.best_pair; score <= way_out_;
         score += run * weights_.best_pair) {
      score += weights_.mismatch;
      if (score <= 0 || *--target == problem_.target.padding() ||
          *--query == problem_.query.padding())
        return false;
      run = matching_run_before(target, query, Axis::kLongestRecord);
      target -= run;
      query -= run;
    }
    return true;
  }

  const LocalProblem& problem_;
  Weights weights_;
  Int128 way_out_;
  Position heavy_;
  WordPattern sampling_;
};

Box last_cell_before(Position row, Position column) { return {row - 1, row, column - 1, column}; }

template <class Score>
std::vector<Span> grow_runs(const LocalProblem& problem, const GrowthScores<Score>& scores,
                            const std::vector<Box>& runs) {
  // A corridor spares the gaps that could leave it anywhere, but is left with the greatest credit.
  const Int128 shortest_corridor =
      std::max<Int128>(2 * scores.deepest_drop / scores.exact.gap_extend, kStripRows);
  BoxIndex corridors;
  std::vector<Span> ends;
  std::vector<std::vector<Span>> corridor_starts;
  std::vector<Span> spans;
  for (const Box& run : runs) {
    cover(last_cell_before(run.bottom, run.right), ends);
    if (run.bottom - run.top < shortest_corridor) continue;
    corridors.add(run);
    const Position diagonal = run.left - run.top;
    for (Position row = strip_of(run.top); row < run.bottom; row += kStripRows)
      spans.push_back({row, std::max(row + diagonal, run.left),
                       std::min(row + kStripRows + diagonal, run.right)});
    if (run.top > problem.target.segment_at(run.top).start &&
        run.left > problem.query.segment_at(run.left).start)
      cover(last_cell_before(run.top, run.left), corridor_starts.emplace_back());
  }

  const Int128 down_a_strip = kStripRows * scores.exact.gap_extend;
  const Score passing = scores.least_for(problem.cutoff(problem.threshold));
  const auto grow_from = [&](const std::vector<std::vector<Span>>& groups, Int128 credit) {
    const Credits<Score> credits{scores.credit(credit + down_a_strip),
                                 scores.credit(scores.deepest_drop), passing};
    const std::vector<Span> living =
        grow_each(problem, "growing long matches", groups,
                  [&](const Frame& frame, const std::vector<Span>& sources) {
                    Grown grown = Growth(problem, scores.rounded, credits, frame,
                                         Direction::kBackward, {.corridors = &corridors})
                                      .grow(sources);
                    if (credit == 0 && grown.high.empty() && !grown.met_corridor)
                      grown.living.clear();
                    return std::move(grown.living);
                  });
    spans.insert(spans.end(), living.begin(), living.end());
  };
  grow_from(neighbourhoods(problem, std::move(ends)), 0);
  if (!corridor_starts.empty()) grow_from(corridor_starts, scores.deepest_drop);
  return spans;
}

}  // namespace

std::optional<std::vector<Span>> spans_from_heavy_runs(const LocalProblem& problem) {
  const std::optional<std::vector<Box>> runs = RunFinder(problem).find();
  if (!runs) return std::nullopt;
  if (runs->empty()) return std::vector<Span>();
  return with_growth_scores(problem, 0, {},
                            [&](const auto& scores) { return grow_runs(problem, scores, *runs); });
}

}  // namespace normalign::detail
