#include "normalign/blocks.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string_view>
#include <tuple>
#include <utility>

#include "normalign/error.hpp"
#include "suboptimal/big_count.hpp"
#include "suboptimal/checkpointed_rows.hpp"
#include "suboptimal/recurrence.hpp"

namespace normalign {
namespace detail::suboptimal {
namespace {

constexpr std::string_view kBlocksJob = "the search for blocks";

void fill_scores(const NearOptimalProblem& problem, std::int64_t i, std::span<const Scores> above,
                 std::span<Scores> row) {
  const Recurrence recurrence(problem.model());
  if (i == 0) {
    row[0] = kOriginScores;
    for (std::size_t j = 1; j < row.size(); ++j) {
      recurrence(kImpossible, kNoScores, row[j - 1], row[j]);
    }
    return;
  }
  const std::int64_t* pair_scores = problem.pair_scores(i);
  const Code* query = problem.query().data();
  Scores cell;
  recurrence(kImpossible, above[0], kNoScores, cell);
  row[0] = cell;
  for (std::size_t j = 1; j < row.size(); ++j) {
    recurrence(best_of(above[j - 1]) + pair_scores[query[j - 1]], above[j], Scores(cell), cell);
    row[j] = cell;
  }
}

/// A column, and the link to those after it. Link 0 is the end.
struct Link {
  std::uint64_t rest : 62;
  std::uint64_t column : 2;
};

/// The columns after a node, as far as omega cares. Its first block may still grow.
struct Suffix {
  Block first;
  double rest_omega = 0;  ///< Of the other blocks.
  std::uint64_t link = 0;
};

/// All the suffixes after a node whose best completion falls short of the optimum by one amount.
struct Suffixes {
  BigCount count;
  std::vector<Suffix> contenders;
};

using ByDeficit = std::map<std::int64_t, Suffixes>;
/// By query position, last first.
using SparseRow = std::map<std::int64_t, States<ByDeficit>, std::greater<>>;

/// Grows the near-optimal alignments from their end. The forward scores say what the best
/// completion of a suffix scores, so only nodes within the slack are ever visited.
class BlockSearch {
 public:
  BlockSearch(const NearOptimalProblem& problem, const BlocksOptions& options, Monitor& monitor)
      : problem_(problem),
        options_(options),
        monitor_(monitor),
        slack_(options.slack.millionths() / problem.model().unit),
        powers_(powers_of(problem, options.psi)),
        forward_(
            problem,
            [&problem](std::int64_t i, std::span<const Scores> above, std::span<Scores> row) {
              fill_scores(problem, i, above, row);
            },
            monitor) {}

  std::vector<Layer> run() {
    const Scores& end = forward_.last_cell();
    for (const Column column : kColumns) {
      if (!is_possible(end[column]) || best_of(end) - end[column] > slack_) continue;
      row_[problem_.last_j()][column][best_of(end) - end[column]] = {BigCount::one(), {Suffix{}}};
    }
    monitor_.begin_stage("blocks", problem_.last_i());
    for (std::int64_t i = problem_.last_i(); i > 0; --i) {
      sweep_row(i);
      row_ = std::exchange(above_, {});
      monitor_.advance(1);
    }
    sweep_row(0);

    std::vector<Layer> layers;
    for (auto& [deficit, suffixes] : row_[0][kPair]) layers.push_back(layer_of(deficit, suffixes));
    return layers;
  }

 private:
  /// By block length.
  static std::vector<double> powers_of(const NearOptimalProblem& problem, Decimal psi) {
    std::vector<double> powers(problem.last_i() + problem.last_j() + 1);
    for (std::size_t length = 1; length < powers.size(); ++length) {
      powers[length] = std::pow(static_cast<double>(length), psi.to_double());
    }
    if (powers.back() > std::numeric_limits<double>::max() / 2) {
      throw UsageError("--psi " + psi.to_string() + " makes omega overflow on these sequences");
    }
    return powers;
  }

  [[nodiscard]] double omega_of(const Suffix& suffix) const {
    return suffix.rest_omega + powers_[suffix.first.length];
  }

  [[nodiscard]] char kind_of(std::int64_t column_score) const {
    const Decimal score = problem_.model().to_decimal(column_score);
    if (score == options_.tau) return '=';
    return score > options_.tau ? '+' : '-';
  }

  void sweep_row(std::int64_t i) {
    forward_.rewind_to(i, row_.begin()->first);
    // An insertion adds to this row, but only ahead of the loop.
    for (auto cell = row_.begin(); cell != row_.end() && (i > 0 || cell->first > 0);
         cell = row_.erase(cell)) {
      for (const Column column : kColumns) {
        if (!cell->second[column].empty())
          step_back({i, cell->first, column}, cell->second[column]);
      }
    }
  }

  void step_back(const Node& node, ByDeficit& by_deficit) {
    monitor_.poll();
    for (auto& [deficit, suffixes] : by_deficit) {
      drop_dominated(suffixes.contenders);
      for (Suffix& suffix : suffixes.contenders) {
        push_within_memory(links_, {suffix.link, node.column}, kBlocksJob);
        suffix.link = links_.size() - 1;
      }
    }
    const std::int64_t score = forward_.row(node.i)[node.j][node.column];
    const Scores& before = forward_.row(node.previous_i())[node.previous_j()];
    SparseRow& previous_row = node.column == kInsertion ? row_ : above_;
    for (const Column previous : kColumns) {
      if (!is_possible(before[previous])) continue;
      const std::int64_t column_score = problem_.column_score(node, previous);
      const std::int64_t loss = score - before[previous] - column_score;
      if (by_deficit.begin()->first + loss > slack_) continue;
      ByDeficit& longer = previous_row[node.previous_j()][previous];
      for (const auto& [deficit, suffixes] : by_deficit) {
        if (deficit + loss > slack_) break;
        prepend(kind_of(column_score), suffixes, longer[deficit + loss]);
      }
    }
  }

  void prepend(char kind, const Suffixes& suffixes, Suffixes& longer) const {
    longer.count += suffixes.count;
    for (const Suffix& suffix : suffixes.contenders) {
      longer.contenders.push_back(
          suffix.first.kind == kind
              ? Suffix{{kind, suffix.first.length + 1}, suffix.rest_omega, suffix.link}
              : Suffix{{kind, 1}, omega_of(suffix), suffix.link});
    }
  }

  /// A suffix that trails in omega can still win if its first block gains more by growing: if it
  /// is longer (for psi above 1) or shorter (below 1). Keeping only the leader loses the maximum.
  void drop_dominated(std::vector<Suffix>& suffixes) const {
    const std::int64_t sign = options_.psi.millionths() >= Decimal::kMillion ? -1 : 1;
    const auto key = [&](const Suffix& suffix) {
      return std::tuple(suffix.first.kind, sign * suffix.first.length, -omega_of(suffix),
                        suffix.link);
    };
    std::sort(suffixes.begin(), suffixes.end(),
              [&](const Suffix& a, const Suffix& b) { return key(a) < key(b); });
    std::size_t kept = 0;
    for (const Suffix& suffix : suffixes) {
      const Suffix& last_kept = suffixes[kept == 0 ? 0 : kept - 1];
      if (kept == 0 || suffix.first.kind != last_kept.first.kind ||
          omega_of(suffix) > omega_of(last_kept)) {
        suffixes[kept++] = suffix;
      }
    }
    suffixes.resize(kept);
  }

  [[nodiscard]] Layer layer_of(std::int64_t deficit, const Suffixes& whole) const {
    const Suffix& best = *std::max_element(
        whole.contenders.begin(), whole.contenders.end(),
        [&](const Suffix& a, const Suffix& b) { return omega_of(a) < omega_of(b); });
    Layer layer{problem_.model().to_decimal(deficit), whole.count.to_string(), {}, omega_of(best)};
    std::vector<Column> columns;
    Node node;
    for (std::uint64_t link = best.link; link != 0; link = links_[link].rest) {
      const Column previous = node.column;
      node = node.then(static_cast<Column>(links_[link].column));
      columns.push_back(node.column);
      const char kind = kind_of(problem_.column_score(node, previous));
      if (layer.blocks.empty() || layer.blocks.back().kind != kind)
        layer.blocks.push_back({kind, 0});
      ++layer.blocks.back().length;
    }
    layer.alignment = problem_.alignment(0, 0, columns);
    return layer;
  }

  const NearOptimalProblem& problem_;
  const BlocksOptions& options_;
  Monitor& monitor_;
  std::int64_t slack_;
  std::vector<double> powers_;
  CheckpointedRows<Scores> forward_;
  std::vector<Link> links_ = {Link{}};
  SparseRow row_;
  SparseRow above_;
};

}  // namespace
}  // namespace detail::suboptimal

BlocksResult blocks(const Sequence& target, const Sequence& query, const BlocksOptions& options,
                    const Execution& execution) {
  using namespace detail::suboptimal;  // NOLINT(google-build-using-namespace)
  require_at_least("--slack", options.slack, {});
  require_at_least("--psi", options.psi, {});
  const NearOptimalProblem problem(target, query, options.scoring);
  detail::require_memory(CheckpointedRows<Scores>::bytes(problem), kBlocksJob);
  detail::Monitor monitor(execution);

  BlocksResult result;
  result.layers = BlockSearch(problem, options, monitor).run();
  for (std::size_t index = 1; index < result.layers.size(); ++index) {
    if (result.layers[index].omega > result.layers[result.winner].omega) result.winner = index;
  }
  if (result.layers[result.winner].omega > 0x1p53) {
    monitor.warn_incomplete(
        "omega exceeds 2^53, so it is rounded to 16 digits; lower --psi to avoid that");
  }
  return result;
}

}  // namespace normalign
