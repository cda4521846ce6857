#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "local/search_log.hpp"
#include "local/settings.hpp"
#include "local/solve/greedy.hpp"
#include "local/tiers/remainder.hpp"

namespace normalign::detail {

/// The greedy list so far. The list above any threshold is a prefix of the whole, so each tier of a
/// search can add to it what is above a threshold of its own, working on the remainder.
class PartialList {
 public:
  /// All three must outlive it.
  PartialList(const LocalProblem& whole, const Settings& settings, SearchLog& log)
      : whole_(whole), settings_(settings), log_(log), masks_(whole) {}

  [[nodiscard]] const LocalProblem& whole() const { return whole_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] SearchLog& log() const { return log_; }
  /// How many more entries are asked for.
  [[nodiscard]] std::size_t wanted() const { return settings_.limit - paths_.size(); }
  /// Valid until something is added.
  const Remainder& remainder();

  // These take the remainder's positions.
  void add(std::vector<Path> paths);
  /// Adds the regions' entries that are above the tier's threshold.
  void add_from(const LocalProblem& tier, const RegionSource& regions);
  /// The same for the bands that grow from seeds, under a threshold that may be lower.
  void add_from(const LocalProblem& tier, std::vector<Seed> seeds, BandRules rules,
                Ratio growth_threshold);
  void keep_bands(const std::vector<SeedBand>& bands);

  /// Best first, on the whole axes.
  std::vector<Path> take();

 private:
  const LocalProblem& whole_;
  const Settings& settings_;
  SearchLog& log_;
  Masks masks_;
  std::vector<Path> paths_;
  std::size_t masked_paths_ = 0;
  std::optional<Remainder> remainder_;
};

}  // namespace normalign::detail
