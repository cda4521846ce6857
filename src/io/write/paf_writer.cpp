#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

class PafWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    print("{}\t{}\t{}\t{}\t{}\t", as_word(entry.query.name), entry.query.record_length(),
          alignment.query_start, alignment.query_end, entry.strand());
    print("{}\t{}\t{}\t{}\t{}\t{}\t255", as_word(entry.target.name), entry.target.record_length(),
          alignment.target_start, alignment.target_end, entry.counts.matches,
          entry.counts.columns());
    put_score_tags(entry, entry.counts.edits());
    put_field_tags(entry);
    put("\tcg:Z:");
    put_cigar(alignment.cigar);
    put('\n');
  }
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_paf_writer(const Document& document) {
  return std::make_unique<PafWriter>(document);
}

}  // namespace normalign::detail
