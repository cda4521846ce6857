// The definition of local(), as an enumeration of every alignment of every pair of substrings.
// It has no dynamic programming, and uses nothing of the library but its public types.

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "local/cases.hpp"
#include "normalign/local.hpp"

namespace normalign::enumeration {
namespace {

/// Query positions count along the strand, and scores are in millionths.
struct Candidate {
  std::size_t target = 0;
  std::size_t query = 0;
  bool is_minus = false;
  int target_start = 0;
  int query_start = 0;
  int target_end = 0;
  int query_end = 0;
  std::int64_t score = 0;
  std::string columns;  ///< A CIGAR letter each.

  [[nodiscard]] int residues() const { return target_end - target_start + query_end - query_start; }
};

class GreedyList {
 public:
  GreedyList(const Sequences& targets, const Sequences& queries, const LocalOptions& options)
      : targets_(targets), queries_(queries), options_(options) {
    while (const std::optional<Candidate> next = best_allowed()) reported_.push_back(*next);
  }

  [[nodiscard]] std::vector<Alignment> alignments() const {
    std::vector<Alignment> list;
    for (const Candidate& entry : reported_) {
      Alignment& alignment = list.emplace_back();
      alignment.target = entry.target;
      alignment.query = entry.query;
      alignment.strand = entry.is_minus ? Strand::kMinus : Strand::kPlus;
      alignment.target_start = entry.target_start;
      alignment.target_end = entry.target_end;
      std::tie(alignment.query_start, alignment.query_end) = forward_range(entry);
      alignment.score = Decimal::from_millionths(entry.score);
      for (const char column : entry.columns) {
        const auto op = static_cast<Op>(column);
        if (alignment.cigar.empty() || alignment.cigar.back().op != op)
          alignment.cigar.push_back({op, 0});
        ++alignment.cigar.back().length;
      }
    }
    return list;
  }

  /// How many entries had a rival that differed in nothing but its CIGAR.
  [[nodiscard]] int cigar_ties() const { return cigar_ties_; }

 private:
  std::optional<Candidate> best_allowed() {
    best_.reset();
    best_has_rival_ = false;
    for (std::size_t query = 0; query < queries_.size(); ++query) {
      if (options_.strand != Strands::kMinus) try_strand(query, false);
      if (options_.strand != Strands::kPlus) try_strand(query, true);
    }
    cigar_ties_ += best_has_rival_ ? 1 : 0;
    return best_;
  }

  void try_strand(std::size_t query, bool is_minus) {
    strand_ = queries_[query].residues;
    if (is_minus) strand_ = cases::reverse_complement(strand_);
    for (std::size_t target = 0; target < targets_.size(); ++target) {
      for (int i = 0; i < std::ssize(targets_[target].residues); ++i) {
        for (int j = 0; j < std::ssize(strand_); ++j) {
          path_ = {target, query, is_minus, i, j, i, j, 0, ""};
          extend();
        }
      }
    }
  }

  /// Tries each next column.
  void extend() {
    const std::string& target = targets_[path_.target].residues;
    const Scoring& scoring = options_.scoring;
    const int i = path_.target_end;
    const int j = path_.query_end;
    const bool has_target = i < std::ssize(target) && !is_target_taken(i);
    const bool has_query = j < std::ssize(strand_) && !is_query_taken(j);
    if (has_target && has_query && !is_pair_forbidden(i, j)) {
      if (target[i] == strand_[j] && target[i] != 'N') {
        take('=', scoring.match->millionths());
      } else {
        take('X', -scoring.mismatch->millionths());
      }
    }
    for (const char gap : {'D', 'I'}) {
      if (!(gap == 'D' ? has_target : has_query)) continue;
      const std::int64_t opening = path_.columns.ends_with(gap) ? 0 : gap_open();
      take(gap, -opening - scoring.gap_extend->millionths());
    }
  }

  void take(char column, std::int64_t gain) {
    // Whatever follows a prefix that scores nothing is better off without it.
    if (path_.score + gain <= 0) return;
    const auto move = [&](int direction) {
      path_.score += direction * gain;
      path_.target_end += column == 'I' ? 0 : direction;
      path_.query_end += column == 'D' ? 0 : direction;
    };
    move(1);
    path_.columns.push_back(column);
    consider();
    extend();
    path_.columns.pop_back();
    move(-1);
  }

  void consider() {
    if (path_.score <= options_.threshold->millionths() * length_of(path_)) return;
    if (best_) {
      const auto ours = rank(path_, *best_);
      const auto theirs = rank(*best_, path_);
      if (theirs < ours) return;
      best_has_rival_ = ours == theirs;
      if (best_has_rival_ && steps_back(*best_) < steps_back(path_)) return;
    }
    best_ = path_;
  }

  /// The manual's order of alignments, least first. Ratios are compared by cross-multiplying.
  [[nodiscard]] std::tuple<std::int64_t, int, bool, std::size_t, int, std::size_t, int> rank(
      const Candidate& one, const Candidate& other) const {
    return {-one.score * length_of(other),
            -one.residues(),
            one.is_minus,
            one.query,
            one.query_end,
            one.target,
            one.target_end};
  }

  /// The manual's order of paths, least first: from the end, a pair, then the shortest deletion,
  /// then the shortest insertion. Where opening is free, each gap column is a gap of its own.
  [[nodiscard]] std::vector<std::pair<int, int>> steps_back(const Candidate& path) const {
    std::vector<std::pair<int, int>> steps;
    for (auto column = path.columns.rbegin(); column != path.columns.rend(); ++column) {
      const int kind = *column == 'D' ? 1 : *column == 'I' ? 2 : 0;
      if (kind == 0 || gap_open() == 0 || steps.empty() || steps.back().first != kind)
        steps.emplace_back(kind, 0);
      ++steps.back().second;
    }
    return steps;
  }

  [[nodiscard]] bool is_target_taken(int i) const {
    return (options_.mask == Mask::kResidues || options_.mask == Mask::kTarget) &&
           std::any_of(reported_.begin(), reported_.end(), [&](const Candidate& entry) {
             return entry.target == path_.target && entry.target_start <= i && i < entry.target_end;
           });
  }

  [[nodiscard]] bool is_query_taken(int j) const {
    const std::int64_t position = path_.is_minus ? std::ssize(strand_) - 1 - j : j;
    return (options_.mask == Mask::kResidues || options_.mask == Mask::kQuery) &&
           std::any_of(reported_.begin(), reported_.end(), [&](const Candidate& entry) {
             const auto [start, end] = forward_range(entry);
             return entry.query == path_.query && start <= position && position < end;
           });
  }

  [[nodiscard]] bool is_pair_forbidden(int i, int j) const {
    return std::any_of(reported_.begin(), reported_.end(), [&](const Candidate& entry) {
      if (entry.target != path_.target || entry.query != path_.query ||
          entry.is_minus != path_.is_minus)
        return false;
      if (options_.mask == Mask::kPairs) return aligns(entry, i, j);
      return entry.target_start <= i && i < entry.target_end && entry.query_start <= j &&
             j < entry.query_end;
    });
  }

  static bool aligns(const Candidate& entry, int i, int j) {
    std::pair place{entry.target_start, entry.query_start};
    for (const char column : entry.columns) {
      if (column != 'I' && column != 'D' && place == std::pair{i, j}) return true;
      place.first += column == 'I' ? 0 : 1;
      place.second += column == 'D' ? 0 : 1;
    }
    return false;
  }

  [[nodiscard]] std::pair<std::int64_t, std::int64_t> forward_range(const Candidate& entry) const {
    if (!entry.is_minus) return {entry.query_start, entry.query_end};
    const std::int64_t size = std::ssize(queries_[entry.query].residues);
    return {size - entry.query_end, size - entry.query_start};
  }

  [[nodiscard]] std::int64_t length_of(const Candidate& path) const {
    return path.residues() + *options_.length_offset;
  }

  [[nodiscard]] std::int64_t gap_open() const { return options_.scoring.gap_open->millionths(); }

  const Sequences& targets_;
  const Sequences& queries_;
  const LocalOptions& options_;
  std::vector<Candidate> reported_;
  std::string strand_;
  Candidate path_;
  std::optional<Candidate> best_;
  bool best_has_rival_ = false;
  int cigar_ties_ = 0;
};

/// Few letters, so that ties abound. A lead of N moves some across the kernel's strips of 32 rows.
Sequences tiny_records(cases::Generator& generate, bool may_have_lead) {
  Sequences records(generate.pick({1, 1, 2}));
  for (Sequence& record : records) {
    record.name = "r";
    if (may_have_lead && generate.one_in(3)) record.residues.assign(generate.between(25, 31), 'N');
    record.residues += generate.residues(generate.between(records.size() == 1 ? 6 : 1, 8));
  }
  return records;
}

/// Cheap gaps and round numbers, so that tiny alignments have gaps and tie.
LocalOptions tie_prone_options(cases::Generator& generate) {
  LocalOptions options;
  options.scoring.alphabet = Alphabet::kDna;
  options.scoring.match = generate.pick({1.0, 1.0, 2.0});
  options.scoring.mismatch = generate.pick({0.5, 1.0, 3.0});
  options.scoring.gap_open = generate.pick({0.0, 0.25, 0.5, 1.0});
  options.scoring.gap_extend = generate.pick({0.0, 0.25, 0.25, 0.5});
  options.length_offset = generate.pick({0, 2, 10, 100, 100, 2000});
  options.threshold =
      generate.pick({0.0, 1.0, 2.0}) / static_cast<double>(*options.length_offset + 8);
  options.strand = generate.pick({Strands::kBoth, Strands::kBoth, Strands::kPlus, Strands::kMinus});
  options.mask =
      generate.pick({Mask::kBox, Mask::kResidues, Mask::kPairs, Mask::kQuery, Mask::kTarget});
  options.exact = true;
  return options;
}

std::string with_cigars(const std::vector<Alignment>& alignments) {
  std::string text;
  for (const Alignment& alignment : alignments)
    text += to_string(alignment.cigar) + " " + cases::outline({alignment});
  return text;
}

TEST(BruteForce, ExactSearchGivesTheDefinedListInTheDocumentedOrder) {
  int cigar_ties = 0;
  for (unsigned seed = 0; seed < cases::case_count(600) && !HasFailure(); ++seed) {
    cases::Generator generate(seed, seed % 3 == 0 ? "AAT" : seed % 3 == 1 ? "ACGT" : "AACCTTN");
    const Sequences targets = tiny_records(generate, true);
    const Sequences queries = tiny_records(generate, false);
    const LocalOptions options = tie_prone_options(generate);
    const GreedyList expected(targets, queries, options);
    EXPECT_EQ(with_cigars(local(targets, queries, options, {.threads = 1}).alignments),
              with_cigars(expected.alignments()))
        << "seed " << seed << ": " << targets[0].residues << " " << queries[0].residues;
    cigar_ties += expected.cigar_ties();
  }
  EXPECT_GT(cigar_ties, 30) << "these cases no longer test the traceback's preferences";
}

}  // namespace
}  // namespace normalign::enumeration
