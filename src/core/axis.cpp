#include "core/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "normalign/error.hpp"
#include "runtime/memory.hpp"

namespace normalign::detail {

Axis Axis::of_targets(const Sequences& targets, const ScoreModel& model) {
  return {targets, model, Strands::kPlus, false};
}

Axis Axis::of_queries(const Sequences& queries, const ScoreModel& model, Strands strands) {
  return {queries, model, strands, true};
}

Axis::Axis(const Sequences& records, const ScoreModel& model, Strands strands, bool is_query) {
  const int side = is_query ? 1 : 0;
  padding_ = static_cast<Code>(model.is_plain_dna() ? kUnknownBase + 2 + side : model.code_count);
  Position next = kAlignment;
  for (const Strand strand : {Strand::kPlus, Strand::kMinus}) {
    if (strands == (strand == Strand::kPlus ? Strands::kMinus : Strands::kPlus)) continue;
    for (std::size_t record = 0; record < records.size(); ++record) {
      const auto length = static_cast<Position>(records[record].residues.size());
      if (length > kLongestRecord) {
        throw InputError(fmt::format(
            "record {} has {} residues, and a local search takes at most {} in one record; select "
            "regions with FILE:NAME:START-END",
            records[record].name, length, kLongestRecord));
      }
      if (length == 0) continue;
      segments_.push_back({next, next + length, record, strand});
      next += (length + 2 * kAlignment - 1) / kAlignment * kAlignment;
    }
  }

  codes_.reserve(next);
  prefer_huge_pages(codes_.data(), codes_.capacity());
  codes_.assign(next, padding_);
  code_counts_.assign(padding_, 0);
  for (const Segment& segment : segments_) {
    const bool is_plus = segment.strand == Strand::kPlus;
    std::array<Code, 256> code_of = is_plus ? model.code_of : model.complement_code_of;
    if (model.is_plain_dna()) {
      std::replace(code_of.begin(), code_of.end(), kUnknownBase,
                   static_cast<Code>(kUnknownBase + side));
    }
    const auto encode_letter = [&code_of, counts = code_counts_.data()](char letter) {
      const Code code = code_of[static_cast<unsigned char>(letter)];
      ++counts[code];
      return code;
    };
    const std::string& letters = records[segment.record].residues;
    if (is_plus) {
      std::transform(letters.begin(), letters.end(), &codes_[segment.start], encode_letter);
    } else {
      std::transform(letters.rbegin(), letters.rend(), &codes_[segment.start], encode_letter);
    }
  }
}

std::span<const Segment> Axis::segments_in(Position from, Position to) const {
  const auto first = std::partition_point(segments_.begin(), segments_.end(),
                                          [from](const Segment& s) { return s.end <= from; });
  auto last = first;
  while (last != segments_.end() && last->start < to) ++last;
  return {first, last};
}

const Segment& Axis::segment_at(Position position) const {
  return *std::partition_point(segments_.begin(), segments_.end(),
                               [position](const Segment& s) { return s.end <= position; });
}

std::int64_t Axis::known_bases() const {
  return std::accumulate(code_counts_.begin(), code_counts_.begin() + kUnknownBase,
                         std::int64_t{0});
}

}  // namespace normalign::detail
