#include "normalign/alignment.hpp"

#include <algorithm>
#include <string_view>

#include "core/cigar.hpp"
#include "core/letters.hpp"
#include "normalign/error.hpp"

namespace normalign {
namespace {

/// The residues from `start` to `end` of the whole record, which must number `expected`.
std::string_view aligned_part(const Sequence& sequence, std::int64_t start, std::int64_t end,
                              std::int64_t expected) {
  if (start < sequence.residues_before || end < start || end - start != expected ||
      end - sequence.residues_before > std::ssize(sequence.residues)) {
    throw InputError("the alignment does not fit sequence '" + sequence.name + "'");
  }
  return std::string_view(sequence.residues).substr(start - sequence.residues_before, expected);
}

std::string gapped(std::string_view residues, const Cigar& cigar, Op gap, std::int64_t columns) {
  std::string row;
  row.reserve(columns);
  for (const auto [op, length] : cigar) {
    if (op == gap) {
      row.append(length, '-');
    } else {
      row += residues.substr(0, length);
      residues.remove_prefix(length);
    }
  }
  return row;
}

}  // namespace

std::string to_string(const Cigar& cigar) {
  std::string text;
  for (const auto [op, length] : cigar) {
    text += std::to_string(length);
    text += static_cast<char>(op);
  }
  return text;
}

AlignedRows aligned_rows(const Alignment& alignment, const Sequence& target,
                         const Sequence& query) {
  const detail::ColumnCounts counts = detail::count_columns(alignment.cigar);
  const std::int64_t columns = counts.columns();
  const std::string_view target_part =
      aligned_part(target, alignment.target_start, alignment.target_end, columns - counts.inserted);
  std::string query_part(
      aligned_part(query, alignment.query_start, alignment.query_end, columns - counts.deleted));
  if (alignment.strand == Strand::kMinus) {
    std::reverse(query_part.begin(), query_part.end());
    for (char& letter : query_part) letter = detail::complement(letter);
  }
  return {gapped(target_part, alignment.cigar, Op::kInsertion, columns),
          gapped(query_part, alignment.cigar, Op::kDeletion, columns)};
}

}  // namespace normalign
