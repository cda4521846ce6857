#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "local/anchor/flank_test.hpp"
#include "local/exact/word_filter.hpp"
#include "local/index/words.hpp"
#include "local/problem/problem.hpp"
#include "local/problem/tuning.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

enum class SearchKind { kSeeded, kFixedBands, kExact, kSpaced };

SearchKind kind_of(const LocalOptions& options, const ScoreModel& model);
/// Whether the search is a map: only the anchors of a one-to-one set of chains are aligned.
bool is_map(const LocalOptions& options, const ScoreModel& model);

/// Where a round's anchors come from.
enum class Source {
  kLongWords,    ///< Sampled exact words.
  kHeavyRuns,    ///< Every exact match that an alignment above the threshold could end with.
  kSharedWords,  ///< Enough short words along a diagonal for what --trim-to-identity keeps.
  kCandidates,   ///< By the search's kind: exact matches, spaced words, or the scan.
  kSparseWords,  ///< This and the rest give guides, and add to a map.
  kDenseWords,
  kRepeatWords,
  kNeighbours,  ///< The ends of the rows found so far.
};

/// One pass from anchors to alignments, over what the rounds before it have left.
struct Round {
  Source source = Source::kCandidates;
  Ratio threshold;
  tuning::LongWordRound long_words;
  WordFilter shared_words;
  std::size_t number = 0;  ///< Its place in the plan.

  [[nodiscard]] bool adds_to_map() const { return source >= Source::kSparseWords; }
};

constexpr std::size_t kNoLimit = ~std::size_t{0};

/// What the options come to on one input. The seed values are zero in an exact search.
struct Plan {
  SearchKind kind = SearchKind::kSeeded;
  std::int64_t length_offset = 0;
  Decimal threshold;
  /// The threshold is only where the search starts, and is lowered until something is found.
  bool lowers_threshold = false;
  std::size_t limit = 0;
  /// Less than the limit under --synteny, which chains the whole list before it cuts it short, and
  /// where a row's quality needs its rivals.
  std::size_t reported = 0;
  bool is_map = false;
  bool keeps_chains = false;  ///< --synteny
  /// Whether rows are cut at unrelated stretches, which takes a one-to-one mask, chains, and
  /// either a map or a matrix.
  bool cuts_unrelated = false;
  bool centres_gaps = true;  ///< Of the rows along guides; see centre_gaps().
  SeedMask seed_mask = SeedMask::kNone;
  bool has_min_match = false;  ///< Whether these two were given.
  bool has_max_occurrences = false;
  std::int64_t min_match = 0;
  std::int64_t band_width = 0;
  std::int64_t min_weight = 0;
  std::int64_t max_occurrences = 0;
  bool gives_evalues = false;
  std::string threshold_warning;
  bool keeps_bands = false;
  bool is_per_query = false;
  bool gives_qualities = false;
  bool has_band_options = false;  ///< Whether any of the four seed values was given.
  /// Under --trim-to-identity, what the parts of a row must have; else zero.
  Decimal trimmed_identity;
  std::int64_t trimmed_length = 0;
  /// Those of a list come first. Its last, if it has any, is at the search's own threshold.
  std::vector<Round> rounds;

  /// The spaced words of a dense search in this many bases of the target, and their limit.
  [[nodiscard]] WordPattern dense_words(double rows, double chance_identity) const;
  [[nodiscard]] std::int64_t dense_occurrences(double rows, const WordPattern& words) const;
};

/// How many words the index of such a search has at most, for a target of this size.
double most_dense_words(double target_bases, bool is_map);

/// All but its rounds. The options have passed checked_model().
Plan make_plan(const LocalOptions& options, const ScoreModel& model, const Axis& target,
               const Axis& query, bool is_self);

/// For the plan's problem.
std::vector<Round> plan_rounds(const Plan& plan, const LocalProblem& problem);
const char* name_of(const Round& round, SearchKind kind);

/// The known bases of the side that has fewer, on one strand.
std::int64_t shorter_side(const LocalProblem& problem);

/// A test that few chance matches pass, and nearly every alignment above the threshold does.
FlankTest choose_flank_test(const LocalProblem& problem, bool is_per_query);

}  // namespace normalign::detail
