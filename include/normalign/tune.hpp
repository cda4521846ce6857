#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "normalign/local.hpp"

namespace normalign {

struct TuneOptions {
  /// What every trial shares. Its `exact` insists on the exact reference, however long that takes.
  LocalOptions local;
  /// Every combination is tried. An empty list stands for the value in `local` if that is set, and
  /// otherwise for a few values around the default.
  std::vector<std::int64_t> min_match;
  std::vector<std::int64_t> band_width;  ///< Likewise.
  std::vector<std::int64_t> min_weight;  ///< Likewise.
  double recall = 1;                     ///< What the recommended trial must reach.
};

struct Trial {
  std::int64_t min_match = 0;   ///< The value tried.
  std::int64_t band_width = 0;  ///< Likewise.
  std::int64_t min_weight = 0;  ///< Likewise.
  std::int64_t bands = 0;       ///< As in LocalStats.
  std::int64_t cells = 0;       ///< Likewise.
  double seconds = 0;           ///< Without building the suffix array, which the trials share.
  std::int64_t alignments = 0;  ///< How many it found.
  double recall = 0;            ///< The share of the reference's alignments that it found.
};

struct TuneResult {
  std::vector<Trial> trials;  ///< One for each combination.
  /// "exact", or "most-sensitive" where the exact search would take too long: the trial with the
  /// shortest seed, widest band and least weight, against which recall is an overestimate.
  std::string reference;
  std::int64_t reference_alignments = 0;  ///< How many the reference found.
  /// The fastest trial that reaches the recall, if any does.
  std::optional<std::size_t> recommended;
};

/// Times local() over a grid of band parameters, and measures each setting's recall.
TuneResult tune(const Sequences& targets, const Sequences& queries, const TuneOptions& options = {},
                const Execution& execution = {});
/// The same with a kept suffix array. A template, so that a braced list means Sequences.
template <std::same_as<Index> Target>
TuneResult tune(const Target& index, const Sequences& queries, const TuneOptions& options = {},
                const Execution& execution = {});

}  // namespace normalign
