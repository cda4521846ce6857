#include <algorithm>
#include <tuple>
#include <vector>

#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

// Six columns and no more, since browsers would read a seventh as the start of a coding region.
class BedWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  struct Interval {
    std::string target;
    std::int64_t start;
    std::int64_t end;
    std::string other_columns;
  };

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    if (alignment.target_start == alignment.target_end) return;
    intervals_.push_back(
        {as_word(entry.target.name), alignment.target_start, alignment.target_end,
         fmt::format("{}:{}-{}\t{}\t{}", as_word(entry.query.name), alignment.query_start + 1,
                     alignment.query_end, 1000 * entry.counts.matches / entry.counts.columns(),
                     entry.strand())});
  }

  void write_trailer() override {
    std::ranges::stable_sort(intervals_, [](const Interval& a, const Interval& b) {
      return std::tie(a.target, a.start, a.end) < std::tie(b.target, b.start, b.end);
    });
    for (const Interval& each : intervals_) {
      print("{}\t{}\t{}\t{}\n", each.target, each.start, each.end, each.other_columns);
    }
  }

  std::vector<Interval> intervals_;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_bed_writer(const Document& document) {
  return std::make_unique<BedWriter>(document);
}

}  // namespace normalign::detail
