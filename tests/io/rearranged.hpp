#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "core/cigar.hpp"
#include "io/write/bases.hpp"
#include "normalign/local.hpp"
#include "normalign/output.hpp"

// Queries that are put together from stretches of a target, with the alignments that say so.
namespace normalign::test {

inline std::string random_bases(std::mt19937& random, std::size_t length) {
  std::string bases(length, 'A');
  for (char& base : bases) base = "ACGT"[random() % 4];
  return bases;
}

/// The columns of each line that is no header.
inline std::vector<std::vector<std::string>> vcf_records(const std::string& vcf) {
  std::vector<std::vector<std::string>> records;
  std::istringstream lines(vcf);
  for (std::string line; std::getline(lines, line);) {
    if (line[0] == '#') continue;
    std::istringstream columns(line);
    std::vector<std::string>& record = records.emplace_back();
    for (std::string column; columns >> column;) record.push_back(column);
  }
  return records;
}

struct Rearranged {
  std::mt19937 random{7};
  Sequences targets{{"a", random_bases(random, 30000)}, {"b", random_bases(random, 10000)}};
  Sequences queries{{"q1", ""}};
  LocalResult result;

  Rearranged& add(const std::string& bases) {
    queries.back().residues += bases;
    return *this;
  }
  Rearranged& novel(std::size_t length) { return add(random_bases(random, length)); }
  Rearranged& unaligned(std::size_t start, std::size_t end, bool is_minus = false) {
    return add(detail::plain_bases(targets[0].residues.substr(start, end - start), is_minus));
  }

  /// A stretch of a target, backwards if `from` is the larger.
  Rearranged& copy(std::int64_t from, std::int64_t to, std::size_t target = 0) {
    const auto [start, end] = std::minmax(from, to);
    const std::int64_t at = std::ssize(queries.back().residues);
    result.alignments.push_back({.target = target,
                                 .query = queries.size() - 1,
                                 .strand = from > to ? Strand::kMinus : Strand::kPlus,
                                 .target_start = start,
                                 .target_end = end,
                                 .query_start = at,
                                 .query_end = at + end - start});
    return add(detail::plain_bases(targets[target].residues.substr(start, end - start), from > to));
  }

  Rearranged& next_record() {
    queries.push_back({"q" + std::to_string(queries.size() + 1), ""});
    return *this;
  }

  void reverse_queries() {
    for (Sequence& query : queries) query.residues = detail::plain_bases(query.residues, true);
    for (Alignment& each : result.alignments) {
      const std::int64_t length = queries[each.query].record_length();
      each.query_start = length - std::exchange(each.query_end, length - each.query_start);
      each.strand = each.strand == Strand::kPlus ? Strand::kMinus : Strand::kPlus;
    }
  }

  /// With a gapless CIGAR, from the bases as they are now, for each that has none.
  const std::vector<Alignment>& alignments() {
    for (Alignment& each : result.alignments) {
      if (!each.cigar.empty()) continue;
      const detail::StrandedBases query(
          detail::residues_between(queries[each.query], each.query_start, each.query_end),
          each.strand == Strand::kMinus);
      for (std::int64_t i = 0; i < query.size(); ++i) {
        const bool is_same = query[i] == targets[each.target].residues[each.target_start + i];
        detail::append(each.cigar, is_same ? Op::kMatch : Op::kMismatch);
      }
    }
    return result.alignments;
  }

  std::string vcf(bool structural = true) {
    std::ostringstream text;
    write_alignments(text, Format::kVcf, alignments(), targets, queries,
                     {.structural = structural});
    return text.str();
  }
};

}  // namespace normalign::test
