#include "global/fogsaa.hpp"

#include <limits>
#include <utility>

#include "core/cigar.hpp"
#include "global/fogsaa_tables.hpp"
#include "global/future_bound.hpp"

namespace normalign::detail::fogsaa {
namespace {

/// A partial alignment: how many residues it has used, how it ends, and its present gain.
struct Branch {
  std::int64_t row = 0;
  std::int64_t column = 0;
  Move move = kPair;
  std::int64_t gain = 0;
};

struct Path {
  Cigar cigar;
  std::int64_t gain = 0;
};

template <class Gain>
class Search {
 public:
  Search(const GlobalProblem& problem, Monitor& monitor)
      : problem_(problem), monitor_(monitor), future_(problem, 1, false) {}

  FogsaaResult run(std::optional<Decimal> min_similarity) {
    const Branch root;
    const std::int64_t give_up_below =
        min_similarity ? gain_at_similarity(*min_similarity) : std::numeric_limits<Gain>::min();
    best_ = dive(root, {});
    monitor_.begin_stage("aligning", 0);
    offer(root, cells_.place_at(0, 0));
    while (!queue_.empty()) {
      const auto [fitness, node] = queue_.pop();
      const Place place = node.place();
      const Branch branch{cells_.row(place), cells_.column(place), node.move,
                          cells_.gains(place)[node.move]};
      if (fitness != fitness_of(branch)) continue;  // A better path has since reached this node.
      if (is_leaf(branch)) return {path_to(branch), false, nodes_};
      if (fitness < give_up_below) {
        Path last_try = dive(branch, path_to(branch));
        return {std::move(last_try.gain > best_.gain ? last_try : best_).cigar, true, nodes_};
      }
      expand(branch, place);
    }
    return {std::move(best_.cigar), false, nodes_};
  }

 private:
  [[nodiscard]] bool is_leaf(const Branch& branch) const {
    return branch.row == problem_.rows() && branch.column == problem_.columns();
  }
  [[nodiscard]] bool allows(const Branch& branch, Move move) const {
    return (move == kInsertion || branch.row < problem_.rows()) &&
           (move == kDeletion || branch.column < problem_.columns());
  }
  [[nodiscard]] Branch child(const Branch& parent, Move move) const {
    const std::int64_t change = move == kPair         ? problem_.gain(problem_.target()[parent.row],
                                                                      problem_.query()[parent.column])
                                : move == parent.move ? 0
                                                      : -problem_.gap_open();
    return {parent.row + (move == kInsertion ? 0 : 1), parent.column + (move == kDeletion ? 0 : 1),
            move, parent.gain + change};
  }
  [[nodiscard]] Op op_of(const Branch& branch) const {
    if (branch.move == kPair) return problem_.pair_op(branch.row - 1, branch.column - 1);
    return branch.move == kInsertion ? Op::kInsertion : Op::kDeletion;
  }

  /// The paper's Tmax. It charges for opening the gap that unequal lengths force; charging a branch
  /// that is already in that gap would underestimate it.
  [[nodiscard]] std::int64_t fitness_of(const Branch& branch) const {
    const std::int64_t surplus =
        (problem_.rows() - branch.row) - (problem_.columns() - branch.column);
    const bool must_open = surplus != 0 && branch.move != (surplus > 0 ? kDeletion : kInsertion);
    return branch.gain + future_.at(branch.row, branch.column) -
           (must_open ? problem_.gap_open() : 0);
  }

  /// That share of the way from pairing every residue of the shorter sequence worst to best.
  [[nodiscard]] std::int64_t gain_at_similarity(Decimal similarity) const {
    const std::int64_t pairs = std::min(problem_.rows(), problem_.columns());
    const std::int64_t worst = pairs * (problem_.worst_pair() + 2 * problem_.model().gap_extend);
    const std::int64_t shortfall = future_.at(0, 0) - worst;
    // Split, so that the product is exact and cannot overflow.
    const std::int64_t share = Decimal::kMillion - similarity.millionths();
    return fitness_of({}) - shortfall / Decimal::kMillion * share -
           shortfall % Decimal::kMillion * share / Decimal::kMillion;
  }

  /// Completes an alignment by always taking the fittest child.
  Path dive(Branch branch, Cigar cigar) {
    while (!is_leaf(branch)) {
      std::optional<Branch> fittest;
      for (const Move move : {kPair, kDeletion, kInsertion}) {
        if (!allows(branch, move)) continue;
        const Branch next = child(branch, move);
        if (!fittest || fitness_of(next) > fitness_of(*fittest)) fittest = next;
      }
      branch = fittest.value_or(branch);
      append(cigar, op_of(branch));
      ++nodes_;
    }
    return {std::move(cigar), branch.gain};
  }

  void expand(const Branch& branch, Place place) {
    constexpr std::int64_t kPollMask = 0xFFF;
    if ((++nodes_ & kPollMask) == 0) monitor_.poll();
    // The pair goes last, so that of equally fit children it is the first to be taken again.
    if (allows(branch, kInsertion)) offer(child(branch, kInsertion), cells_.right_of(place));
    if (allows(branch, kDeletion)) offer(child(branch, kDeletion), cells_.below(place));
    if (allows(branch, kPair)) offer(child(branch, kPair), cells_.below(cells_.right_of(place)));
  }

  void offer(const Branch& branch, Place place) {
    // A rival in the same cell is as good if it still leads after paying to open this branch's gap.
    auto& gains = cells_.gains(place);
    const std::int64_t rival = std::max(gains[0], std::max(gains[1], gains[2]));
    if (gains[branch.move] >= branch.gain ||
        rival >= branch.gain + (branch.move == kPair ? 0 : problem_.gap_open())) {
      return;
    }
    const std::int64_t fitness = fitness_of(branch);
    if (fitness <= best_.gain) return;
    gains[branch.move] = static_cast<Gain>(branch.gain);
    queue_.push(fitness, {place.block, place.cell, branch.move});
  }

  Cigar path_to(Branch branch) {
    Cigar cigar;
    while (branch.row > 0 || branch.column > 0) {
      append(cigar, op_of(branch));
      Branch parent{branch.row - (branch.move == kInsertion ? 0 : 1),
                    branch.column - (branch.move == kDeletion ? 0 : 1)};
      const auto& gains = cells_.gains(cells_.place_at(parent.row, parent.column));
      for (const Move move : {kPair, kDeletion, kInsertion}) {
        parent.move = move;
        parent.gain = gains[move];
        if (gains[move] != Cells<Gain>::kUnreached &&
            child(parent, branch.move).gain >= branch.gain) {
          break;
        }
      }
      branch = parent;
    }
    std::reverse(cigar.begin(), cigar.end());
    return cigar;
  }

  const GlobalProblem& problem_;
  Monitor& monitor_;
  FutureBound future_;
  Cells<Gain> cells_;
  Queue queue_;
  Path best_;
  std::int64_t nodes_ = 0;
};

bool fits_32_bits(const GlobalProblem& problem) {
  const auto steps = static_cast<double>(problem.rows() + problem.columns() + 1);
  return steps * static_cast<double>(problem.best_gain() + problem.gap_open() + 1) <
         std::numeric_limits<std::int32_t>::max();
}

}  // namespace
}  // namespace normalign::detail::fogsaa

namespace normalign::detail {

double fogsaa_bytes_per_cell(const GlobalProblem& problem) {
  return fogsaa::fits_32_bits(problem) ? fogsaa::Cells<std::int32_t>::kBytesPerCell
                                       : fogsaa::Cells<std::int64_t>::kBytesPerCell;
}

FogsaaResult align_by_fogsaa(const GlobalProblem& problem, std::optional<Decimal> min_similarity,
                             Monitor& monitor) {
  return fogsaa::fits_32_bits(problem)
             ? fogsaa::Search<std::int32_t>(problem, monitor).run(min_similarity)
             : fogsaa::Search<std::int64_t>(problem, monitor).run(min_similarity);
}

}  // namespace normalign::detail
