#include "io/write/format_writer.hpp"
#include "io/write/optional_fields.hpp"

namespace normalign::detail {
namespace {

class PafWriter final : public FormatWriter {
 public:
  explicit PafWriter(const Document& document)
      : FormatWriter(document), coverage_(document.queries.size()) {}

 private:
  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    print("{}\t{}\t{}\t{}\t{}\t", as_word(entry.query.name), entry.query.record_length(),
          alignment.query_start, alignment.query_end, entry.strand());
    print("{}\t{}\t{}\t{}\t{}\t{}\t255", as_word(entry.target.name), entry.target.record_length(),
          alignment.target_start, alignment.target_end, entry.counts.matches,
          entry.counts.columns());
    put_score_tags(entry, entry.counts.edits());
    put_tags(entry.extras.fields);
    put("\tcg:Z:");
    put_cigar(alignment.cigar);
    put_rank_tags(entry, coverage_.add(alignment));
    put_tags(optional_fields(alignment));
    put('\n');
  }

  QueryCoverage coverage_;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_paf_writer(const Document& document) {
  return std::make_unique<PafWriter>(document);
}

}  // namespace normalign::detail
