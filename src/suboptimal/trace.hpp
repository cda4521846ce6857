#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "normalign/subopt.hpp"
#include "runtime/monitor.hpp"
#include "suboptimal/problem.hpp"

namespace normalign::detail::suboptimal {

/// The pairs of the initial alignment, and the trace distance from it as a sum over columns.
/// A pair that an alignment lacks is charged where the alignment passes its target residue.
class Trace {
 public:
  /// `pairs` rise in both sequences.
  Trace(const NearOptimalProblem& problem, const std::vector<Node>& pairs,
        std::int64_t max_distance);

  [[nodiscard]] std::int64_t pair_count() const { return pairs_by_i_.back(); }
  /// The one asked for, or less if no alignment can lie that far.
  [[nodiscard]] std::int64_t max_distance() const { return max_distance_; }
  /// How many initial pairs use one of the first `i` target residues.
  [[nodiscard]] std::int64_t pairs_up_to(std::int64_t i) const { return pairs_by_i_[i]; }

  /// 0, 1 or 2.
  [[nodiscard]] std::int64_t distance_of(const Node& node) const {
    if (node.column == kInsertion) return 0;
    if (node.column == kPair && partner_[node.i] == node.j) return 0;
    return (partner_[node.i] != 0 ? 1 : 0) + (node.column == kPair ? 1 : 0);
  }

  /// The cells of a row that an alignment within max_distance() can cross.
  struct Span {
    std::int64_t first = 0;
    std::int64_t end = 0;

    [[nodiscard]] std::int64_t size() const { return end - first; }
    [[nodiscard]] bool holds(std::int64_t j) const { return first <= j && j < end; }
  };
  [[nodiscard]] Span span(std::int64_t i) const { return spans_[i]; }
  [[nodiscard]] std::int64_t widest_span() const;

 private:
  std::vector<std::int64_t> partner_;  ///< By i, the j of its pair, or 0.
  std::vector<std::int64_t> pairs_by_i_;
  std::int64_t max_distance_;
  std::vector<Span> spans_;
};

/// Throws InputError unless each row has one place in its sequence.
std::vector<Node> pairs_of(const AlignedRows& rows, const Sequence& target, const Sequence& query,
                           Alphabet alphabet);

/// From `options.initial`, or else from an optimal alignment.
Trace initial_trace(const NearOptimalProblem& problem, const Sequence& target,
                    const Sequence& query, const SuboptOptions& options,
                    const Execution& execution);

/// Two rows of a recurrence over (i, j, k).
template <class Cell>
class DistanceRows {
 public:
  static double bytes(const Trace& trace) {
    return 2.0 * static_cast<double>(trace.widest_span() + 1) *
           static_cast<double>(trace.max_distance() + 1 + kPadding) * sizeof(Cell);
  }

  /// `nothing` is the value of a cell that no alignment reaches.
  DistanceRows(const Trace& trace, const Cell& nothing)
      : trace_(trace),
        depth_(trace.max_distance() + 1 + kPadding),
        outside_(depth_, nothing),
        row_(trace.widest_span() * depth_, nothing),
        above_(row_) {}

  /// Each is indexed by the k of the cell to compute.
  struct Neighbours {
    const Cell* diagonal;
    const Cell* above;
    const Cell* left;
  };

  /// Calls `fill(i, j, neighbours, cells)` for each cell in turn, to set `cells[k]` for every k.
  /// Returns those of the last cell.
  template <class Fill>
  const Cell* sweep(const NearOptimalProblem& problem, Monitor& monitor, std::string_view stage,
                    Fill fill) {
    monitor.begin_stage(stage, problem.last_i() + 1);
    Trace::Span span;
    for (std::int64_t i = 0; i <= problem.last_i(); ++i) {
      const Trace::Span span_above = std::exchange(span, trace_.span(i));
      std::swap(row_, above_);
      for (std::int64_t j = span.first; j < span.end; ++j) {
        const Neighbours neighbours{
            at(above_, span_above, j - 1) - trace_.distance_of({i, j, kPair}),
            at(above_, span_above, j) - trace_.distance_of({i, j, kDeletion}),
            at(row_, span, j - 1)};
        fill(i, j, neighbours, at(row_, span, j));
      }
      monitor.advance(1);
    }
    return at(row_, span, problem.last_j());
  }

 private:
  /// Room for a negative k.
  static constexpr std::int64_t kPadding = 2;

  Cell* at(std::vector<Cell>& row, Trace::Span span, std::int64_t j) {
    return span.holds(j) ? &row[(j - span.first) * depth_ + kPadding] : &outside_[kPadding];
  }

  const Trace& trace_;
  std::int64_t depth_;
  std::vector<Cell> outside_;
  std::vector<Cell> row_;
  std::vector<Cell> above_;
};

}  // namespace normalign::detail::suboptimal
