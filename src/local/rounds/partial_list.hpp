#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <vector>

#include "local/plan/plan.hpp"
#include "local/rounds/search_log.hpp"
#include "local/solve/greedy.hpp"
#include "local/solve/remainder.hpp"

namespace normalign::detail {

/// The greedy list so far. The list above any threshold is a prefix of the whole, so each tier of a
/// search can add to it what is above a threshold of its own, working on the remainder.
class PartialList {
 public:
  /// All three must outlive it.
  PartialList(const LocalProblem& whole, const Plan& plan, SearchLog& log)
      : whole_(whole), plan_(plan), log_(log), masks_(whole) {}

  [[nodiscard]] const LocalProblem& whole() const { return whole_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] SearchLog& log() const { return log_; }
  [[nodiscard]] std::size_t size() const { return paths_.size(); }
  /// How many more entries are asked for, of each query if they have lists of their own.
  [[nodiscard]] std::size_t wanted() const {
    return plan_.limit - (plan_.is_per_query ? 0 : paths_.size());
  }
  /// Whether the list for the query at this column has an entry, and whether every list has.
  [[nodiscard]] bool answers(Position column) const;
  [[nodiscard]] bool answers_every_query() const;
  /// Whether the last bands left some deferred, which the remainder may now have room for.
  [[nodiscard]] bool has_deferred_bands() const { return has_deferred_bands_; }
  /// Valid until something is added.
  const Remainder& remainder();
  /// Masks the residues of alignments that are not in this list.
  void use_up(const std::vector<Box>& blocks);
  /// For when the whole problem's threshold has changed.
  void forget_remainder() { remainder_.reset(); }

  // These take the remainder's positions.
  void add(std::vector<Path> paths);
  /// Adds the regions' entries that are above the tier's threshold.
  void add_from(const LocalProblem& tier, const RegionSource& regions);
  /// The same for the bands that grow from seeds, under a threshold that may be lower.
  void add_from(const LocalProblem& tier, std::vector<Anchor> seeds, BandRules rules,
                Ratio growth_threshold);
  void keep_bands(const std::vector<SeedBand>& bands);

  /// Each list best first, on the whole axes.
  std::vector<Path> take();

 private:
  [[nodiscard]] std::size_t list_at(Position column) const {
    return plan_.is_per_query ? whole_.query.segment_at(column).record : 0;
  }
  const LocalProblem& whole_;
  const Plan& plan_;
  SearchLog& log_;
  Masks masks_;
  std::vector<Path> paths_;
  std::size_t masked_paths_ = 0;
  bool has_deferred_bands_ = false;
  std::set<std::size_t> answered_lists_;
  std::optional<Remainder> remainder_;
};

}  // namespace normalign::detail
