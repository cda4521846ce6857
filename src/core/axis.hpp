#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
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

inline std::int64_t total_residues(std::span<const Sequence> sequences) {
  std::int64_t total = 0;
  for (const Sequence& sequence : sequences) total += std::ssize(sequence.residues);
  return total;
}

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

/// How an axis orders and holds its records.
enum class Layout {
  kAsGiven,
  /// In an order that their residues decide, so that a heuristic does not depend on the file's.
  kSorted,
  /// The same, with no codes but those of window().
  kSortedOnDemand,
};

/// Records laid end to end, so that a whole comparison is one matrix. Each starts at a multiple of
/// kAlignment, with at least that much padding on both sides. In plain DNA the two axes use
/// different codes for unknown bases and for padding, so that equal codes always mean a match.
/// Copies are cheap, and the records must outlive them.
class Axis {
 public:
  static constexpr Position kAlignment = 32;
  /// Keeps CIGAR runs and match lengths within 32 bits.
  static constexpr std::int64_t kLongestRecord = (std::int64_t{1} << 31) - 1;

  /// Under `circular`, whole records are circles, but regions are not.
  static Axis of_targets(const Sequences& targets, const ScoreModel& model,
                         Circular circular = Circular::kNone, Layout layout = Layout::kAsGiven);
  /// Every plus strand, then every minus strand.
  static Axis of_queries(const Sequences& queries, const ScoreModel& model, Strands strands,
                         Circular circular = Circular::kNone, Layout layout = Layout::kAsGiven);
  /// Stretches of another axis as records, in the order given and under the numbers given. It has
  /// no letters.
  static Axis of_stretches(const Axis& whole, std::span<const Segment> stretches);

  /// The same axis with codes for a stretch, and perhaps for no more than kAlignment beyond it.
  [[nodiscard]] Axis window(Stretch stretch) const;
  /// Frees the codes, unless a copy has them too. They are then to be had from window().
  void unload();

  /// By position.
  [[nodiscard]] const Code* codes() const { return codes_; }
  [[nodiscard]] Position size() const { return shape_->size; }
  [[nodiscard]] Code padding() const { return shape_->padding; }
  [[nodiscard]] std::span<const Segment> segments() const { return shape_->segments; }
  /// The segments that have a position in [from, to).
  [[nodiscard]] std::span<const Segment> segments_in(Position from, Position to) const;
  /// The first segment that ends after the position; there must be one.
  [[nodiscard]] const Segment& segment_at(Position position) const;
  /// Null if the axis does not have that strand of the record.
  [[nodiscard]] const Segment* find(std::size_t record, Strand strand) const;
  /// The same residues as a stretch of one segment on the other strand; empty if there is none.
  [[nodiscard]] Stretch on_other_strand(Stretch stretch) const;
  [[nodiscard]] const Sequences& records() const { return *shape_->records; }
  /// Whether lower case may mark repeats: there is some, and it is not nearly everything.
  [[nodiscard]] bool marks_repeats() const {
    return shape_->lower_case_share > 0 && !is_all_lower_case();
  }
  [[nodiscard]] bool is_all_lower_case() const { return shape_->lower_case_share > 0.98; }
  /// How often each code below padding() occurs.
  [[nodiscard]] const std::vector<std::int64_t>& code_counts() const { return shape_->code_counts; }
  /// In plain DNA, the number of A, C, G and T.
  [[nodiscard]] std::int64_t known_bases() const;

 private:
  /// All but the codes.
  struct Shape {
    /// Moves it to the end of the axis.
    void add(Segment segment);

    const Sequences* records = nullptr;
    std::array<std::array<Code, 256>, 2> code_of{};  // By strand, then letter.
    Position size = kAlignment;
    Code padding = 0;
    std::vector<Segment> segments;
    std::vector<std::array<std::size_t, 2>> by_record;  // One more than the index, for each strand.
    std::vector<std::int64_t> code_counts;
    double lower_case_share = 0;  // Of the letters but N.
  };
  /// Given a segment's index and an offset in it, writes the codes from there on.
  using Encoder = std::function<void(std::size_t, Position, std::span<Code>)>;

  explicit Axis(std::shared_ptr<const Shape> shape) : shape_(std::move(shape)) {}
  static Axis of_records(const Sequences& records, const ScoreModel& model, Strands strands,
                         bool is_query, Circular circular, Layout layout);
  void load(Stretch stretch, const Encoder& encode);

  std::shared_ptr<const Shape> shape_;
  std::shared_ptr<Code[]> storage_;
  const Code* codes_ = nullptr;
};

}  // namespace normalign::detail
