#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "local/plan/refusals.hpp"
#include "local/preset/shared_work.hpp"
#include "local/rounds/candidates.hpp"
#include "local/search/locator.hpp"

namespace normalign::detail {

/// The two sides of a comparison, which must outlive its Search.
struct Comparison {
  const Sequences& targets;
  const Sequences& queries;
  bool is_self = false;
  /// If set, gives the target's index, perhaps one kept from an earlier search.
  std::function<std::shared_ptr<TargetIndex>(const ScoreModel&)> index;
  SharedWork shared;
};

Comparison comparison_of(const Index& index, const Sequences& queries);

/// One local search: its plan, and the rounds of that in turn.
/// Use it within run_on_threads().
class Search {
 public:
  Search(const Comparison& comparison, const LocalOptions& options, const Execution& execution);

  [[nodiscard]] const Comparison& comparison() const { return comparison_; }
  [[nodiscard]] const LocalOptions& options() const { return options_; }
  [[nodiscard]] bool has_preset() const { return !log_.stats.flags.empty(); }
  [[nodiscard]] bool ends_with_long_words() const;
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const LocalProblem& problem() const { return problem_; }

  /// Says so if chance alignments would flood the output, or the options do not suit the records.
  void warn_of_input();
  /// Throws UsageError if this search has no such thing.
  void require(Task task) const { check_task(task, options_, model_); }

  /// What the upper rounds leave for the last one of the list.
  const LocalProblem& last_round();
  /// The part of the work that can be divided between machines: candidates on the axes of
  /// last_round(). The shards', pooled in any order, give the same result as the whole.
  Candidates find_candidates(Shard shard = {});
  /// The guides that every shard of a map starts from; none in any other search.
  std::vector<AnchorChain> backbone();
  [[nodiscard]] std::int64_t seeds_met() const { return log_.stats.seeds; }
  /// Leaves everything to the last tier. Call it first.
  void skip_upper_rounds();
  /// Finds its own candidates if it needs any and is given none.
  LocalResult solve(std::optional<Candidates> candidates = std::nullopt);

  std::vector<Match> matches();
  std::vector<Band> bands();

 private:
  /// Runs the upper tiers if they have not been.
  PartialList& list();
  [[nodiscard]] bool anything_can_pass() const;
  void set_threshold(Decimal threshold);
  /// Runs the last round of the list, as often as it takes.
  std::vector<Path> finish_list(std::optional<Candidates> candidates);
  /// Runs the rounds of the map, which start from a list or from the first one's pieces.
  std::vector<Alignment> chained_alignments(const std::vector<Path>& list,
                                            std::optional<AlignedPieces> pieces);
  std::vector<Alignment> listed_alignments(std::vector<Path> list);
  /// Replaces the rows of some query records with those of a search of their own.
  void search_again(const std::vector<std::size_t>& records, LocalOptions options,
                    std::vector<Alignment>& alignments);
  /// Under --per-query: the records that need a lower threshold, or other scores.
  void search_unanswered(std::vector<Alignment>& alignments);
  void search_degenerate(std::vector<Alignment>& alignments);
  [[nodiscard]] Axis target_axis();
  void warn_of_skipped(std::int64_t skipped);
  [[nodiscard]] Locator locator() const {
    return {problem_, comparison_.targets, comparison_.queries};
  }

  SearchLog log_;
  const Execution& execution_;
  Comparison comparison_;
  LocalOptions options_;  // With their preset expanded.
  Monitor monitor_;
  WorkCounters work_;
  ScoreModel model_;
  std::shared_ptr<const MapTarget> map_target_;  // One of these two is set.
  std::shared_ptr<TargetIndex> index_;
  Axis target_;
  Axis query_;
  Plan plan_;
  LocalProblem problem_;
  std::optional<PartialList> list_;
};

/// The whole of local(), but for its hint that the inputs are the same.
LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution);

}  // namespace normalign::detail
