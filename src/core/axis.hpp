#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/score_model.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// A place on an Axis: a row on the target's, a column on the query's.
using Position = std::int64_t;

/// One strand of one record.
struct Segment {
  Position start = 0;
  Position end = 0;
  std::size_t record = 0;
  Strand strand = Strand::kPlus;
};

/// Records laid end to end, so that a whole comparison is one matrix. Each starts at a multiple of
/// kAlignment, with at least that much padding on both sides. In plain DNA the two axes use
/// different codes for unknown bases and for padding, so that equal codes always mean a match.
class Axis {
 public:
  static constexpr Position kAlignment = 32;
  /// Keeps CIGAR runs and match lengths within 32 bits.
  static constexpr std::int64_t kLongestRecord = (std::int64_t{1} << 31) - 1;

  static Axis of_targets(const Sequences& targets, const ScoreModel& model);
  /// Every plus strand, then every minus strand.
  static Axis of_queries(const Sequences& queries, const ScoreModel& model, Strands strands);

  [[nodiscard]] const Code* codes() const { return codes_.data(); }
  [[nodiscard]] Position size() const { return static_cast<Position>(codes_.size()); }
  [[nodiscard]] Code padding() const { return padding_; }
  [[nodiscard]] std::span<const Segment> segments() const { return segments_; }
  /// The segments that have a position in [from, to).
  [[nodiscard]] std::span<const Segment> segments_in(Position from, Position to) const;
  /// The first segment that ends after the position; there must be one.
  [[nodiscard]] const Segment& segment_at(Position position) const;
  /// How often each code below padding() occurs.
  [[nodiscard]] const std::vector<std::int64_t>& code_counts() const { return code_counts_; }
  /// In plain DNA, the number of A, C, G and T.
  [[nodiscard]] std::int64_t known_bases() const;

 private:
  Axis(const Sequences& records, const ScoreModel& model, Strands strands, bool is_query);

  Codes codes_;
  Code padding_ = 0;
  std::vector<Segment> segments_;
  std::vector<std::int64_t> code_counts_;
};

}  // namespace normalign::detail
