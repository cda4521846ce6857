#include "suboptimal/boltzmann.hpp"

#include <algorithm>
#include <random>
#include <utility>

namespace normalign::detail::suboptimal {
namespace {

using Weights = Boltzmann::Weights;
constexpr Weights kNoWeights = {};
constexpr Weights kOriginWeights = {Weight::one(), Weight(), Weight()};

inline Weight sum_of(const Weights& weights) {
  return weights[kPair] + weights[kDeletion] + weights[kInsertion];
}

}  // namespace

struct Boltzmann::BackwardRow {
  std::vector<Weights> cells;
  std::int64_t first = 0;
  std::int64_t last = 0;

  [[nodiscard]] const Weights& at(std::int64_t j) const {
    return first <= j && j <= last ? cells[j] : kNoWeights;
  }
};

/// Traces every sample back at once, because a forward row is at hand only for a moment.
class Boltzmann::Sampler {
 public:
  Sampler(const Boltzmann& ensemble, std::int64_t count, std::uint64_t seed)
      : ensemble_(ensemble), random_(seed), walks_(count) {
    for (Walk& walk : walks_) {
      walk.node = {ensemble.problem_.last_i(), ensemble.problem_.last_j(),
                   draw(ensemble.forward_.last_cell())};
    }
  }

  [[nodiscard]] std::int64_t last_j() const {
    std::int64_t last = 0;
    for (const Walk& walk : walks_) last = std::max(last, walk.node.j);
    return last;
  }

  void leave_row(std::int64_t i) {
    for (Walk& walk : walks_) {
      Node& node = walk.node;
      while (node.i == i && (i > 0 || node.j > 0)) {
        walk.columns.push_back(node.column);
        Weights ways = ensemble_.forward_.row(node.previous_i())[node.previous_j()];
        for (const Column previous : kColumns) {
          if (node.column == kPair) break;
          ways[previous] =
              ways[previous] * (previous == node.column ? ensemble_.extended_ : ensemble_.opened_);
        }
        node = {node.previous_i(), node.previous_j(), draw(ways)};
      }
    }
  }

  std::vector<Alignment> finish() {
    std::vector<Alignment> alignments;
    alignments.reserve(walks_.size());
    for (Walk& walk : walks_) {
      std::reverse(walk.columns.begin(), walk.columns.end());
      alignments.push_back(ensemble_.problem_.alignment(0, 0, std::exchange(walk.columns, {})));
      ensemble_.monitor_.poll();
    }
    return alignments;
  }

 private:
  struct Walk {
    Node node;
    std::vector<Column> columns;  ///< Last first.
  };

  Column draw(const Weights& weights) {
    // The standard fixes the engine's output, but not that of its distributions.
    double uniform = static_cast<double>(random_() >> 11U) * 0x1p-53;
    const Weight total = sum_of(weights);
    Column chosen = kPair;
    for (const Column column : kColumns) {
      const double share = weights[column].share_of(total);
      if (share == 0) continue;
      chosen = column;
      uniform -= share;
      if (uniform < 0) break;
    }
    return chosen;
  }

  const Boltzmann& ensemble_;
  std::mt19937_64 random_;
  std::vector<Walk> walks_;
};

double Boltzmann::bytes(const NearOptimalProblem& problem) {
  return CheckpointedRows<Weights>::bytes(problem) +
         2.0 * static_cast<double>(problem.last_j() + 1) * sizeof(Weights);
}

Boltzmann::Boltzmann(const NearOptimalProblem& problem, Decimal temperature, Monitor& monitor)
    : problem_(problem),
      temperature_(temperature),
      monitor_(monitor),
      opened_(weight_of(-problem.model().gap_open - problem.model().gap_extend)),
      extended_(weight_of(-problem.model().gap_extend)),
      pair_weights_(pair_weights()),
      forward_(
          problem,
          [this](std::int64_t i, std::span<const Weights> above, std::span<Weights> row) {
            fill_forward(i, above, row);
          },
          monitor),
      partition_(sum_of(forward_.last_cell())) {}

Weight Boltzmann::weight_of(std::int64_t score) const {
  return Weight::exp(static_cast<long double>(problem_.model().to_decimal(score).millionths()) /
                     static_cast<long double>(temperature_.millionths()));
}

std::vector<Weight> Boltzmann::pair_weights() const {
  std::vector<Weight> weights;
  weights.reserve(problem_.model().table.size());
  for (const std::int64_t score : problem_.model().table) weights.push_back(weight_of(score));
  return weights;
}

inline const Weight& Boltzmann::pair_weight(std::int64_t i, std::int64_t j) const {
  return pair_weights_[problem_.target()[i - 1] * problem_.model().code_count +
                       problem_.query()[j - 1]];
}

[[gnu::always_inline]] inline Weights Boltzmann::next_cell(const Weight& pair,
                                                           const Weights& diagonal,
                                                           const Weights& above,
                                                           const Weights& left) const {
  return {sum_of(diagonal) * pair,
          (above[kPair] + above[kInsertion]) * opened_ + above[kDeletion] * extended_,
          (left[kPair] + left[kDeletion]) * opened_ + left[kInsertion] * extended_};
}

void Boltzmann::fill_forward(std::int64_t i, std::span<const Weights> above,
                             std::span<Weights> row) const {
  row[0] = i == 0 ? kOriginWeights : next_cell({}, kNoWeights, above[0], kNoWeights);
  for (std::int64_t j = 1; j < std::ssize(row); ++j) {
    row[j] = i == 0 ? next_cell({}, kNoWeights, kNoWeights, row[j - 1])
                    : next_cell(pair_weight(i, j), above[j - 1], above[j], row[j - 1]);
  }
}

/// The weight of all that can follow each state of a cell.
Weights Boltzmann::backward_cell(std::int64_t i, std::int64_t j, const BackwardRow& below,
                                 const BackwardRow& row) const {
  Weight pair;
  if (i < problem_.last_i() && j < problem_.last_j()) {
    pair = below.at(j + 1)[kPair] * pair_weight(i + 1, j + 1);
  } else if (i == problem_.last_i() && j == problem_.last_j()) {
    pair = Weight::one();  // The end follows any state at no cost.
  }
  const Weight deletion = below.at(j)[kDeletion];
  const Weight insertion = row.at(j + 1)[kInsertion];
  const Weight opened_deletion = deletion * opened_;
  const Weight pair_or_insertion = pair + insertion * opened_;
  return {pair_or_insertion + opened_deletion, pair_or_insertion + deletion * extended_,
          pair + opened_deletion + insertion * extended_};
}

/// Leaves out the cells at either end that alignments hardly ever cross, unless every pair is
/// wanted. All of them together weigh less than the rounding error of the rest.
void Boltzmann::sweep_row(std::int64_t i, const BackwardRow& below, BackwardRow& row,
                          ColumnStatistics& statistics) const {
  const Weights* forward = forward_.row(i);
  row.first = below.last + 1;
  row.last = below.last;
  for (std::int64_t j = below.last; j >= 0; --j) {
    row.cells[j] = backward_cell(i, j, below, row);
    bool matters = statistics.lists_every_pair();
    for (const Column column : kColumns) {
      const Node node{i, j, column};
      if (node.previous_i() < 0 || node.previous_j() < 0) continue;
      const double probability = (forward[j][column] * row.cells[j][column]).share_of(partition_);
      statistics.add(node, probability);
      matters = matters || probability > ColumnStatistics::kNegligible;
    }
    if (!matters && j < below.first) break;
    if (!matters && j == row.last) --row.last;
    row.first = j;
  }
}

std::vector<Alignment> Boltzmann::sweep_backward(ColumnStatistics* statistics, std::int64_t samples,
                                                 std::uint64_t seed) && {
  Sampler sampler(*this, samples, seed);
  BackwardRow row{std::vector<Weights>(problem_.last_j() + 1), problem_.last_j() + 1,
                  problem_.last_j()};
  BackwardRow below = row;
  monitor_.begin_stage("backward", problem_.last_i() + 1);
  for (std::int64_t i = problem_.last_i(); i >= 0; --i) {
    forward_.rewind_to(i, std::max(statistics != nullptr ? row.last : 0, sampler.last_j()));
    sampler.leave_row(i);
    if (statistics != nullptr) {
      std::swap(row, below);
      sweep_row(i, below, row, *statistics);
    }
    monitor_.advance(1);
  }
  return sampler.finish();
}

std::vector<double> Boltzmann::density(const Trace& trace) const {
  DistanceRows<Weights> rows(trace, kNoWeights);
  const Weights* last =
      rows.sweep(problem_, monitor_, "density",
                 [&](std::int64_t i, std::int64_t j, const DistanceRows<Weights>::Neighbours& from,
                     Weights* cells) {
                   const Weight pair = i > 0 && j > 0 ? pair_weight(i, j) : Weight();
                   for (std::int64_t k = 0; k <= trace.max_distance(); ++k) {
                     cells[k] = next_cell(pair, from.diagonal[k], from.above[k], from.left[k]);
                   }
                   if (i == 0 && j == 0) cells[0] = kOriginWeights;
                 });
  std::vector<double> shares;
  for (std::int64_t k = 0; k <= trace.max_distance(); ++k) {
    shares.push_back(std::min(sum_of(last[k]).share_of(partition_), 1.0));
  }
  return shares;
}

}  // namespace normalign::detail::suboptimal
