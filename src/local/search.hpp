#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "local/exact/scan.hpp"
#include "local/seeded/seed_bands.hpp"
#include "local/seeded/target_index.hpp"
#include "local/settings.hpp"
#include "local/solve/greedy.hpp"
#include "normalign/bands.hpp"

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

/// Where alignments may lie: the seeds of a seeded search, or the hits of an exact one.
struct Candidates {
  SeedHarvest harvest;
  Hits hits;

  void add(const Candidates& more);
};

/// One local search: candidates, then regions, then the greedy list. Use it within
/// run_on_threads().
class Search {
 public:
  Search(const Comparison& comparison, const LocalOptions& options, const Execution& execution);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const LocalProblem& problem() const { return problem_; }

  /// Says so if chance alignments would flood the output.
  void warn_of_flood();
  /// Throws UsageError if this is an exact search.
  void require_seeds() const;

  /// The part of the work that can be divided between machines. The shards' candidates, pooled in
  /// any order, give the same result as the whole.
  Candidates find_candidates(Shard shard = {});
  LocalResult solve(Candidates candidates);

  std::vector<Match> matches();
  std::vector<Band> bands();

 private:
  SeedHarvest harvest_seeds(Shard shard, bool tested);
  RegionSource find_regions(Candidates candidates);
  [[nodiscard]] bool anything_can_pass() const;
  void set_threshold(Decimal threshold);
  void warn_of_skipped(std::int64_t skipped);
  /// Books the time since the last call.
  void end_stage(const std::string& name);
  /// Sets the members that Alignment, Match and Band have in common, in record coordinates.
  template <class Located>
  [[nodiscard]] Located locate(const Box& box) const;
  /// In record coordinates, sorted.
  [[nodiscard]] std::vector<Band> locate_bands(const std::vector<SeedBand>& seed_bands) const;

  std::chrono::steady_clock::time_point stage_start_ = std::chrono::steady_clock::now();
  Comparison comparison_;
  Monitor monitor_;
  WorkCounters work_;
  ScoreModel model_;
  std::shared_ptr<TargetIndex> index_;
  Axis query_;
  Settings settings_;
  LocalProblem problem_;
  LocalStats stats_;
  std::vector<Band> kept_bands_;
};

/// The whole of local().
LocalResult run_search(const Comparison& comparison, const LocalOptions& options,
                       const Execution& execution);

}  // namespace normalign::detail
