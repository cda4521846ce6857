#include <algorithm>

#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

class MafWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_header(const Entry* /*first*/) override { put("##maf version=1\n"); }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    if (entry.counts.columns() == 0) return;  // MAF cannot spell an empty row.
    put_remarks(entry);
    print("a score={}\n", alignment.score.to_string());
    const AlignedRows rows = aligned_rows(alignment, entry.target, entry.query);
    // On the minus strand MAF counts from the start of the reverse complement.
    const std::int64_t query_start = entry.is_minus()
                                         ? entry.query.record_length() - alignment.query_end
                                         : alignment.query_start;
    const std::string target = describe(entry.target, alignment.target_start,
                                        alignment.target_end - alignment.target_start, '+');
    const std::string query = describe(entry.query, query_start,
                                       alignment.query_end - alignment.query_start, entry.strand());
    const std::size_t width = std::max(target.size(), query.size());
    print("s {:<{}} {}\ns {:<{}} {}\n\n", target, width, rows.target, query, width, rows.query);
  }

  /// In a comment, since Biopython refuses an `a` line with other values than the score.
  void put_remarks(const Entry& entry) {
    const auto& normalized = entry.alignment.normalized_score;
    if (!normalized && entry.annotations.fields.empty()) return;
    put('#');
    if (normalized) print(" normalized_score={:.6f}", *normalized);
    for (const Field& field : entry.annotations.fields) {
      print(" {}={}", field.name, as_word(value_text(field)));
    }
    put('\n');
  }

  static std::string describe(const Sequence& sequence, std::int64_t start, std::int64_t size,
                              char strand) {
    return fmt::format("{} {} {} {} {}", as_word(sequence.name), start, size, strand,
                       sequence.record_length());
  }
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_maf_writer(const Document& document) {
  return std::make_unique<MafWriter>(document);
}

}  // namespace normalign::detail
