#include "normalign/subopt.hpp"

#include <string>
#include <string_view>
#include <utility>

#include "suboptimal/path_matrix.hpp"
#include "suboptimal/trace.hpp"

namespace normalign {
namespace detail::suboptimal {
namespace {

constexpr std::string_view kSuboptJob = "the search for k-alignments";

/// The best prefixes for each cell and trace distance.
class DistanceMatrix final : public PathGraph {
 public:
  /// Keeps at most `end_limit` ends for each k.
  DistanceMatrix(const NearOptimalProblem& problem, const Trace& trace, bool local,
                 std::size_t end_limit, Monitor& monitor)
      : trace_(trace), depth_(trace.max_distance() + 1), end_limit_(end_limit) {
    std::int64_t cells = 0;
    for (std::int64_t i = 0; i <= problem.last_i(); ++i) {
      row_origins_.push_back(cells - trace.span(i).first);
      cells += trace.span(i).size();
    }
    require_memory(static_cast<double>(cells) * static_cast<double>(depth_) +
                       DistanceRows<Scores>::bytes(trace),
                   kSuboptJob);
    bits_.resize(cells * depth_);
    ends_.resize(depth_);
    best_.resize(depth_, kImpossible / 2);
    if (local) {
      fill_local(problem, monitor);
    } else {
      fill_global(problem, monitor);
    }
  }

  [[nodiscard]] PathBits bits(std::int64_t i, std::int64_t j, std::int64_t k) const override {
    return bits_[offset_of(i, j) + k];
  }
  [[nodiscard]] std::int64_t distance_of(const Node& node) const override {
    return trace_.distance_of(node);
  }
  [[nodiscard]] const std::vector<PathEnd>& ends(std::int64_t k) const { return ends_[k]; }

 private:
  using Neighbours = DistanceRows<Scores>::Neighbours;

  [[nodiscard]] std::int64_t offset_of(std::int64_t i, std::int64_t j) const {
    return (row_origins_[i] + j) * depth_;
  }

  void offer_end(std::int64_t k, std::int64_t score, const PathEnd& end) {
    if (score < best_[k]) return;
    if (score > best_[k]) ends_[k].clear();
    best_[k] = score;
    if (ends_[k].size() < end_limit_) push_within_memory(ends_[k], end, kSuboptJob);
  }

  void fill_cell(Recurrence recurrence, std::int64_t pair_score, Neighbours from, Scores* cells,
                 PathBits* bits) const {
    for (std::int64_t k = 0, depth = depth_; k < depth; ++k) {
      bits[k] =
          recurrence(best_of(from.diagonal[k]) + pair_score, from.above[k], from.left[k], cells[k]);
    }
  }

  void fill_global(const NearOptimalProblem& problem, Monitor& monitor) {
    const Recurrence recurrence(problem.model());
    DistanceRows<Scores> rows(trace_, kNoScores);
    const Scores* last =
        rows.sweep(problem, monitor, "k-alignments",
                   [&](std::int64_t i, std::int64_t j, const Neighbours& from, Scores* cells) {
                     const std::int64_t pair_score = i > 0 && j > 0 ? problem.pair_score(i, j) : 0;
                     fill_cell(recurrence, pair_score, from, cells, &bits_[offset_of(i, j)]);
                     if (i == 0 && j == 0) cells[0] = kOriginScores;
                   });
    for (std::int64_t k = 0; k < depth_; ++k) {
      for (const Column column : kColumns) {
        offer_end(k, last[k][column], {{problem.last_i(), problem.last_j(), column}, k});
      }
    }
  }

  void fill_local(const NearOptimalProblem& problem, Monitor& monitor) {
    const Recurrence recurrence(problem.model());
    if (trace_.pair_count() < depth_) offer_end(trace_.pair_count(), 0, {});  // The empty one.
    DistanceRows<Scores> rows(trace_, kNoScores);
    rows.sweep(problem, monitor, "k-alignments",
               [&](std::int64_t i, std::int64_t j, const Neighbours& from, Scores* cells) {
                 const std::int64_t pair_score = i > 0 && j > 0 ? problem.pair_score(i, j) : 0;
                 fill_cell(recurrence, pair_score, from, cells, &bits_[offset_of(i, j)]);
                 if (i > 0 && j > 0) start_at({i, j, kPair}, pair_score, from, recurrence, cells);
                 const std::int64_t pairs_after = trace_.pair_count() - trace_.pairs_up_to(i);
                 for (std::int64_t k = 0; k + pairs_after < depth_; ++k) {
                   offer_end(k + pairs_after, cells[k][kPair], {{i, j, kPair}, k});
                 }
               });
  }

  /// Lets an alignment begin with a pair, having missed the initial pairs of the rows above.
  void start_at(const Node& pair, std::int64_t pair_score, const Neighbours& from,
                const Recurrence& recurrence, Scores* cells) {
    const std::int64_t missed = trace_.pairs_up_to(pair.i - 1);
    const std::int64_t k = missed + trace_.distance_of(pair);
    if (k >= depth_ || !trace_.span(pair.i - 1).holds(pair.j - 1)) return;
    const std::int64_t best_prefix = best_of(from.diagonal[k]);
    if (best_prefix > 0) return;
    // A prefix that loses to the empty one is on no best path, so its bits can go.
    PathBits& prefix_bits = bits_[offset_of(pair.i - 1, pair.j - 1) + missed];
    prefix_bits = best_prefix < 0 ? kStartBit : prefix_bits | kStartBit;
    bits_[offset_of(pair.i, pair.j) + k] =
        recurrence(pair_score, from.above[k], from.left[k], cells[k]);
  }

  const Trace& trace_;
  std::int64_t depth_;
  std::size_t end_limit_;
  std::vector<std::int64_t> row_origins_;  ///< The index that column 0 of each row would have.
  std::vector<PathBits> bits_;
  std::vector<std::vector<PathEnd>> ends_;
  std::vector<std::int64_t> best_;
};

/// The matrix around an initial alignment that is not known yet, so that a hopeless job is refused
/// before the time is spent on finding it.
double expected_bytes(const NearOptimalProblem& problem, std::int64_t max_distance) {
  const auto shorter = static_cast<double>(std::min(problem.last_i(), problem.last_j()));
  const auto longer = static_cast<double>(std::max(problem.last_i(), problem.last_j()));
  const double distance = std::min(static_cast<double>(max_distance), 2 * shorter);
  return longer * (std::min(2 * distance, shorter) + 1) * (distance + 1);
}

}  // namespace
}  // namespace detail::suboptimal

std::vector<KAlignment> subopt(const Sequence& target, const Sequence& query,
                               const SuboptOptions& options, const Execution& execution) {
  using namespace detail::suboptimal;  // NOLINT(google-build-using-namespace)
  require_count("--max-distance", options.max_distance, 0);
  require_count("--max-alignments", options.max_alignments, 1);
  const NearOptimalProblem problem(target, query, options.scoring);
  if (!options.initial)
    detail::require_memory(expected_bytes(problem, options.max_distance), kSuboptJob);
  const Trace trace = initial_trace(problem, target, query, options, execution);
  detail::Monitor monitor(execution);
  const auto limit = static_cast<std::size_t>(options.all ? options.max_alignments : 1);
  const DistanceMatrix matrix(problem, trace, options.local, limit + 1, monitor);

  std::vector<KAlignment> result;
  std::vector<std::int64_t> cut_short;
  for (std::int64_t k = 0; k <= trace.max_distance(); ++k) {
    PathWalker walker(problem, matrix, matrix.ends(k));
    for (std::size_t listed = 0; listed < limit; ++listed) {
      const std::optional<Alignment> alignment = walker.next();
      if (!alignment) break;
      push_within_memory(result, {k, *alignment}, kSuboptJob);
      monitor.poll();
    }
    if (options.all && walker.next()) cut_short.push_back(k);
  }
  if (!cut_short.empty()) {
    monitor.warn_incomplete(
        "only the first " + std::to_string(limit) + " ties are given for " +
        std::to_string(cut_short.size()) + " of the values of k, starting with " +
        std::to_string(cut_short.front()) + "; raise --max-alignments for more");
  }
  return result;
}

}  // namespace normalign
