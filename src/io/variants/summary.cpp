#include "io/variants/summary.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/axis.hpp"
#include "core/letters.hpp"
#include "io/variants/calls.hpp"
#include "normalign/local.hpp"

namespace normalign {
namespace detail {
namespace {

/// The residues of one side that any alignment has.
class AlignedResidues {
 public:
  void add(std::size_t sequence, std::int64_t start, std::int64_t end) {
    ranges_.emplace_back(sequence, start, end);
  }

  std::int64_t count() {
    std::ranges::sort(ranges_);
    std::int64_t total = 0;
    std::size_t present = 0;
    std::int64_t reached = 0;
    for (const auto& [sequence, start, end] : ranges_) {
      if (sequence != present) reached = 0;
      present = sequence;
      total += std::max<std::int64_t>(end - std::max(start, reached), 0);
      reached = std::max(reached, end);
    }
    return total;
  }

 private:
  std::vector<std::tuple<std::size_t, std::int64_t, std::int64_t>> ranges_;
};

/// A long gap inside an alignment is no more aligned than one between two.
void add_aligned_residues(const Placed& each, AlignedResidues& in_target,
                          AlignedResidues& in_query) {
  const Alignment& alignment = *each.alignment;
  BaseRange target;
  BaseRange query;
  const auto close = [&] {
    in_target.add(alignment.target, alignment.target_start + target.start,
                  alignment.target_start + target.end);
    const std::int64_t start =
        each.is_minus() ? alignment.query_end - query.end : alignment.query_start + query.start;
    in_query.add(alignment.query, start, start + query.size());
  };
  for (const auto [op, length] : alignment.cigar) {
    const bool is_long_gap =
        length >= kLeastStructural && (op == Op::kInsertion || op == Op::kDeletion);
    if (is_long_gap) close();
    if (op != Op::kInsertion) target.end += length;
    if (op != Op::kDeletion) query.end += length;
    if (!is_long_gap) continue;
    target.start = target.end;
    query.start = query.end;
  }
  close();
}

/// An X may be an N, or equal bases that --soft-mask did not let match.
void count_pairs_of_bases(const Placed& each, Summary& summary) {
  const StrandedBases target = each.target_bases(each.in_target());
  const StrandedBases query = each.query_bases(each.in_query());
  std::int64_t t = 0;
  std::int64_t q = 0;
  for (const auto [op, length] : each.alignment->cigar) {
    for (std::int64_t i = 0; op == Op::kMismatch && i < length; ++i) {
      if (!is_known_base(target[t + i]) || !is_known_base(query[q + i])) continue;
      ++(target[t + i] == query[q + i] ? summary.matches : summary.mismatches);
    }
    if (op != Op::kInsertion) t += length;
    if (op != Op::kDeletion) q += length;
  }
}

Differences count_differences(std::span<const Placed> alignments) {
  Differences counts;
  const auto count = [&](const Variant& variant) {
    switch (variant.kind) {
      case VariantKind::kSubstitution: ++counts.substitutions; break;
      case VariantKind::kIndel: ++counts.small_indels; break;
      case VariantKind::kDeletion: ++counts.deletions; break;
      case VariantKind::kInsertion: ++counts.insertions; break;
      case VariantKind::kDuplication: ++counts.duplications; break;
      case VariantKind::kReplacement: ++counts.replacements; break;
      case VariantKind::kInversion: ++counts.inversions; break;
      case VariantKind::kBreakend: ++counts.translocations; break;
    }
  };
  call_variants(alignments, true, {count});
  counts.translocations /= 2;
  return counts;
}

double percent_of(std::int64_t part, std::int64_t whole) {
  return whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace

Summary summarize_placed(std::vector<Placed> alignments, std::int64_t target_length,
                         std::span<const Sequence> queries, bool is_protein) {
  Summary summary{.alignments = std::ssize(alignments),
                  .target_length = target_length,
                  .query_length = total_residues(queries)};
  AlignedResidues in_target;
  AlignedResidues in_query;
  for (const Placed& each : alignments) {
    add_aligned_residues(each, in_target, in_query);
    summary.matches += each.matches;
    if (is_protein) {
      summary.mismatches += count_columns(each.alignment->cigar).mismatches;
    } else {
      count_pairs_of_bases(each, summary);
    }
  }
  summary.target_aligned = in_target.count();
  summary.query_aligned = in_query.count();
  sort_along_target(alignments);
  if (!is_protein && !first_overlap(alignments))
    summary.differences = count_differences(alignments);
  return summary;
}

}  // namespace detail

std::optional<double> Summary::ani() const {
  if (matches + mismatches == 0) return std::nullopt;
  const std::int64_t indels = differences ? differences->small_indels : 0;
  return detail::percent_of(matches, matches + mismatches + indels);
}

double Summary::target_percent_aligned() const {
  return detail::percent_of(target_aligned, target_length);
}

double Summary::query_percent_aligned() const {
  return detail::percent_of(query_aligned, query_length);
}

Summary summarize(const LocalResult& result, const Sequences& targets, const Sequences& queries) {
  return detail::summarize_placed(
      detail::place_all(result.alignments, targets, queries, detail::record_numbers(targets)),
      detail::total_residues(targets), queries,
      detail::holds_protein(targets) || detail::holds_protein(queries));
}

}  // namespace normalign
