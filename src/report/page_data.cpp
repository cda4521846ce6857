#include "report/page_data.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/letters.hpp"
#include "report/covered.hpp"

namespace normalign::detail {
namespace {

using nlohmann::json;
using Interval = CoveredPositions::Range;

constexpr std::string_view kPackedBases = "ACGTacgt";

/// Three bases to a digit of base 64, the first in the lowest bits.
std::string packed_bases(std::string_view bases) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string digits;
  for (std::size_t first = 0; first < bases.size(); first += 3) {
    std::size_t value = 0;
    for (std::size_t at = std::min(first + 3, bases.size()); at-- > first;) {
      value = 4 * value + kPackedBases.find(bases[at]) % 4;
    }
    digits += kDigits[value];
  }
  return digits;
}

/// Adds [start, residues], or for a long run of plain bases in one case [start, digits, the four
/// letters]. That makes a genome's page a third the size, and quicker to load.
void add_stretches(json& stretches, std::int64_t start, std::string_view residues) {
  constexpr std::size_t kShortestPacked = 60;
  std::size_t written = 0;
  const auto write_plain_to = [&](std::size_t end) {
    if (end == written) return;
    stretches.push_back(json::array({start + written, residues.substr(written, end - written)}));
  };
  for (std::size_t first = 0; first < residues.size();) {
    const std::string_view letters = kPackedBases.substr(is_lower(residues[first]) ? 4 : 0, 4);
    const std::size_t end = std::min(residues.find_first_not_of(letters, first), residues.size());
    if (end - first >= kShortestPacked) {
      write_plain_to(first);
      stretches.push_back(
          json::array({start + first, packed_bases(residues.substr(first, end - first)), letters}));
      written = end;
    }
    first = std::max(end, first + 1);
  }
  write_plain_to(residues.size());
}

void add_stretch(json& stretches, const Sequence& sequence, std::int64_t start, std::int64_t end) {
  add_stretches(
      stretches, start,
      std::string_view(sequence.residues).substr(start - sequence.residues_before, end - start));
}

/// For each record, the union of some of its intervals.
class AlignedIntervals {
 public:
  explicit AlignedIntervals(const Sequences& sequences)
      : sequences_(sequences), covered_(sequences.size()), pieces_(sequences.size()) {}

  /// The bytes that add() would add, at most.
  [[nodiscard]] std::size_t cost(std::size_t record, std::int64_t start, std::int64_t end) const {
    std::size_t bytes = 0;
    for (const auto& [from, to] : covered_[record].free_parts(start, end)) {
      json stretches = json::array();
      add_stretch(stretches, sequences_[record], from, to);
      bytes += stretches.dump(-1, ' ', false, json::error_handler_t::replace).size();
    }
    return bytes;
  }

  /// The least that cost() could be, which is quick to find.
  [[nodiscard]] std::size_t least_cost(std::size_t record, std::int64_t start,
                                       std::int64_t end) const {
    std::size_t residues = 0;
    for (const auto& [from, to] : covered_[record].free_parts(start, end)) residues += to - from;
    return residues / 3;
  }

  void add(std::size_t record, std::int64_t start, std::int64_t end) {
    for (const Interval& piece : covered_[record].take(start, end))
      pieces_[record].push_back(piece);
  }

  [[nodiscard]] json records() {
    json records = json::array();
    for (std::size_t index = 0; index < sequences_.size(); ++index) {
      const Sequence& sequence = sequences_[index];
      std::ranges::sort(pieces_[index]);
      json stretches = json::array();
      for (const auto& [start, end] : pieces_[index]) add_stretch(stretches, sequence, start, end);
      records.push_back({{"name", sequence.name},
                         {"start", sequence.residues_before},
                         {"end", sequence.record_length() - sequence.residues_after},
                         {"length", sequence.record_length()},
                         {"stretches", std::move(stretches)}});
    }
    return records;
  }

 private:
  const Sequences& sequences_;
  std::vector<CoveredPositions> covered_;
  std::vector<std::vector<Interval>> pieces_;
};

}  // namespace

std::string compact_cigar(const Cigar& cigar) {
  const auto is_match = [&](std::size_t at) {
    return at < cigar.size() && cigar[at].op == Op::kMatch;
  };
  const auto fits_a_letter = [&](std::size_t at) {
    return is_match(at) && cigar[at].length > 0 && cigar[at].length <= kMatchLetters.size();
  };
  std::string text;
  for (std::size_t at = 0; at < cigar.size(); ++at) {
    const auto [op, length] = cigar[at];
    const bool after_match = at > 0 && is_match(at - 1);
    if (fits_a_letter(at) && !after_match) {
      text += kMatchLetters[length - 1];
    } else if (op != Op::kMismatch || length != 1 || !after_match || !fits_a_letter(at + 1)) {
      if (length != 1) text += std::to_string(length);
      text += static_cast<char>(op);
    }
  }
  return text;
}

EmbeddedResidues embed_residues(std::span<const Alignment> alignments, const Sequences& targets,
                                const Sequences& queries, std::size_t budget) {
  AlignedIntervals in_targets(targets);
  AlignedIntervals in_queries(queries);
  std::vector<bool> is_whole;
  for (const Alignment& one : alignments) {
    const auto on_both_sides = [&](auto cost) {
      return (in_targets.*cost)(one.target, one.target_start, one.target_end) +
             (in_queries.*cost)(one.query, one.query_start, one.query_end);
    };
    std::size_t cost = on_both_sides(&AlignedIntervals::least_cost);
    if (cost <= budget) cost = on_both_sides(&AlignedIntervals::cost);
    is_whole.push_back(cost <= budget);
    if (cost > budget) continue;
    budget -= cost;
    in_targets.add(one.target, one.target_start, one.target_end);
    in_queries.add(one.query, one.query_start, one.query_end);
  }
  return {in_targets.records(), in_queries.records(), std::move(is_whole)};
}

}  // namespace normalign::detail
