#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "local/problem.hpp"
#include "local/seeded/flank_test.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

enum class SearchKind { kSeeded, kFixedBands, kExact, kSpaced };

constexpr std::size_t kNoLimit = ~std::size_t{0};

/// LocalOptions with every default filled in. The seed values are zero in an exact search.
struct Settings {
  SearchKind kind = SearchKind::kSeeded;
  std::int64_t length_offset = 0;
  Decimal threshold;
  /// The threshold is only where the search starts, and is lowered until something is found.
  bool lowers_threshold = false;
  std::size_t limit = 0;
  /// Less than the limit under --synteny, which chains the whole list before it cuts it short.
  std::size_t reported = 0;
  /// Whether only the spaced seeds of a one-to-one set of chains are aligned.
  bool follows_chains = false;
  std::int64_t min_match = 0;
  std::int64_t band_width = 0;
  std::int64_t min_weight = 0;
  std::int64_t max_occurrences = 0;
  bool gives_evalues = false;
  std::string threshold_warning;
  bool keeps_bands = false;
  bool is_per_query = false;
};

double total_residues(const Sequences& sequences);

/// Throws UsageError for a value out of range or a contradiction. Needs no input.
void check_options(const LocalOptions& options);

Settings choose_settings(const LocalOptions& options, const ScoreModel& model, const Axis& target,
                         const Axis& query, bool is_self);

/// A test that few chance matches pass, and nearly every alignment above the threshold does.
FlankTest choose_flank_test(const LocalProblem& problem);

}  // namespace normalign::detail
