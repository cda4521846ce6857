#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "runtime/monitor.hpp"
#include "suboptimal/problem.hpp"
#include "suboptimal/recurrence.hpp"

namespace normalign::detail::suboptimal {

/// A path from its last column, with the trace distance so far where that is tracked.
struct PathEnd {
  Node node;
  std::int64_t k = 0;
};

/// Best prefixes, as a graph that can be walked backward.
class PathGraph {
 public:
  virtual ~PathGraph() = default;
  [[nodiscard]] virtual PathBits bits(std::int64_t i, std::int64_t j, std::int64_t k) const = 0;
  /// How much a column adds to k.
  [[nodiscard]] virtual std::int64_t distance_of(const Node& node) const = 0;
};

/// Lists the best paths to some ends, depth first. Going backward, it prefers to stop, then a
/// pair, then a deletion. The arguments must outlive it.
class PathWalker {
 public:
  PathWalker(const NearOptimalProblem& problem, const PathGraph& graph,
             const std::vector<PathEnd>& ends)
      : problem_(problem), graph_(graph), ends_(ends) {}

  std::optional<Alignment> next();

 private:
  struct Frame {
    Node node;
    std::int64_t previous_k = 0;
    PathBits untried = 0;
  };
  void push(const Node& node, std::int64_t k);

  const NearOptimalProblem& problem_;
  const PathGraph& graph_;
  const std::vector<PathEnd>& ends_;
  std::size_t next_end_ = 0;
  std::vector<Frame> stack_;
};

/// The binary path matrix: every optimal alignment, in a byte per cell.
class PathMatrix final : public PathGraph {
 public:
  PathMatrix(const NearOptimalProblem& problem, bool local, Monitor& monitor);

  [[nodiscard]] PathBits bits(std::int64_t i, std::int64_t j, std::int64_t /*k*/) const override {
    return bits_[i * width_ + j];
  }
  [[nodiscard]] std::int64_t distance_of(const Node& /*node*/) const override { return 0; }
  [[nodiscard]] PathBits* row(std::int64_t i) { return &bits_[i * width_]; }
  /// By row, then column. A global alignment of two empty sequences ends at the origin.
  [[nodiscard]] const std::vector<PathEnd>& ends() const { return ends_; }

 private:
  void fill_global(const NearOptimalProblem& problem, Monitor& monitor);
  std::int64_t fill_local(const NearOptimalProblem& problem, std::int64_t ceiling,
                          Monitor& monitor);

  std::int64_t width_;
  std::unique_ptr<PathBits[]> bits_;  // NOLINT(*-avoid-c-arrays): a vector would zero it first
  std::vector<PathEnd> ends_;
};

}  // namespace normalign::detail::suboptimal
