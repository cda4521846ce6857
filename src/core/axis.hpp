#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/score_model.hpp"
#include "normalign/local.hpp"

namespace normalign::detail {

/// A place on an Axis: a row on the target's, a column on the query's.
using Position = std::int64_t;

/// Positions [from, to) of an axis.
struct Stretch {
  Position from = 0;
  Position to = 0;

  [[nodiscard]] Position length() const { return to - from; }
  friend bool operator==(const Stretch&, const Stretch&) = default;
};

/// One strand of one record.
struct Segment {
  Position start = 0;
  Position end = 0;
  std::size_t record = 0;
  Strand strand = Strand::kPlus;
  /// A circle is laid out twice over, so that every stretch of it is in one piece. This is then its
  /// length, and else zero.
  Position turn = 0;

  /// Counting a circle once.
  [[nodiscard]] Position residues() const { return end - start - turn; }
};

/// Records laid end to end, so that a whole comparison is one matrix. Each starts at a multiple of
/// kAlignment, with at least that much padding on both sides. In plain DNA the two axes use
/// different codes for unknown bases and for padding, so that equal codes always mean a match.
class Axis {
 public:
  static constexpr Position kAlignment = 32;
  /// Keeps CIGAR runs and match lengths within 32 bits.
  static constexpr std::int64_t kLongestRecord = (std::int64_t{1} << 31) - 1;

  /// Under `circular`, whole records are circles, but regions are not.
  static Axis of_targets(const Sequences& targets, const ScoreModel& model,
                         Circular circular = Circular::kNone);
  /// Every plus strand, then every minus strand.
  static Axis of_queries(const Sequences& queries, const ScoreModel& model, Strands strands,
                         Circular circular = Circular::kNone);

  /// Stretches of another axis as records, in the order given and under the numbers given.
  static Axis of_stretches(const Axis& whole, std::span<const Segment> stretches);

  [[nodiscard]] const Code* codes() const { return codes_.get(); }
  [[nodiscard]] Position size() const { return size_; }
  [[nodiscard]] Code padding() const { return padding_; }
  [[nodiscard]] std::span<const Segment> segments() const { return segments_; }
  /// The segments that have a position in [from, to).
  [[nodiscard]] std::span<const Segment> segments_in(Position from, Position to) const;
  /// The first segment that ends after the position; there must be one.
  [[nodiscard]] const Segment& segment_at(Position position) const;
  /// Null if the axis does not have that strand of the record.
  [[nodiscard]] const Segment* find(std::size_t record, Strand strand) const;
  /// How often each code below padding() occurs.
  [[nodiscard]] const std::vector<std::int64_t>& code_counts() const { return code_counts_; }
  /// In plain DNA, the number of A, C, G and T.
  [[nodiscard]] std::int64_t known_bases() const;

 private:
  explicit Axis(Code padding) : padding_(padding) {}
  Axis(const Sequences& records, const ScoreModel& model, Strands strands, bool is_query,
       Circular circular);

  /// Moves it to the end of the axis.
  void add_segment(Segment segment);
  /// Calls write(segment's index, offset in it, codes) for every part of every segment.
  void fill(const std::function<void(std::size_t, Position, std::span<Code>)>& write);

  std::shared_ptr<Code[]> codes_;
  Position size_ = kAlignment;
  Code padding_ = 0;
  std::vector<Segment> segments_;
  std::vector<std::array<std::size_t, 2>> by_record_;  // One more than the index, for each strand.
  std::vector<std::int64_t> code_counts_;
};

}  // namespace normalign::detail
