#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "local/candidates.hpp"
#include "local/locator.hpp"

namespace normalign::detail {

/// The two sides of a comparison, which must outlive its Search.
struct Comparison {
  const Sequences& targets;
  const Sequences& queries;
  bool is_self = false;
  /// If set, gives the target's index, perhaps one kept from an earlier search.
  std::function<std::shared_ptr<TargetIndex>(const ScoreModel&)> index;
};

Comparison comparison_of(const Index& index, const Sequences& queries);

/// One local search: the upper tiers, then candidates, regions and the list for what they leave.
/// Use it within run_on_threads().
class Search {
 public:
  Search(const Comparison& comparison, const LocalOptions& options, const Execution& execution);

  [[nodiscard]] const Comparison& comparison() const { return comparison_; }
  [[nodiscard]] const LocalOptions& options() const { return options_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const LocalProblem& problem() const { return problem_; }

  /// Says so if chance alignments would flood the output, or the options do not suit the records.
  void warn_of_input();
  /// Throws UsageError if this is an exact search.
  void require_seeds() const;

  /// What the upper tiers leave for the last one.
  const LocalProblem& last_tier();
  /// The part of the work that can be divided between machines: candidates on the axes of
  /// last_tier(). The shards', pooled in any order, give the same result as the whole.
  Candidates find_candidates(Shard shard = {});
  /// Leaves everything to the last tier. Call it first.
  void skip_upper_tiers();
  /// Finds its own candidates if it needs any and is given none.
  LocalResult solve(std::optional<Candidates> candidates = std::nullopt);

  std::vector<Match> matches();
  std::vector<Band> bands();

 private:
  /// Runs the upper tiers if they have not been.
  PartialList& list();
  [[nodiscard]] bool anything_can_pass() const;
  void set_threshold(Decimal threshold);
  /// Of the list, as --synteny changes it.
  std::vector<Alignment> chained_alignments(std::vector<Path> paths);
  void warn_of_skipped(std::int64_t skipped);
  [[nodiscard]] Locator locator() const {
    return {problem_, comparison_.targets, comparison_.queries};
  }

  SearchLog log_;
  Comparison comparison_;
  LocalOptions options_;  // With their preset expanded.
  Monitor monitor_;
  WorkCounters work_;
  ScoreModel model_;
  std::shared_ptr<TargetIndex> index_;
  Axis query_;
  Settings settings_;
  LocalProblem problem_;
  std::optional<PartialList> list_;
};

/// The whole of local().
LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution);

}  // namespace normalign::detail
