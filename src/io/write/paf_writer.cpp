#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

class PafWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void begin_queries() override {
    coverage_ = QueryCoverage(document().queries.size());
    rivals_ = rival_scores(lent(), document().queries.size());
    is_protein_ = document().options.cs && document().is_protein();
    written_ = 0;
  }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    print("{}\t{}\t{}\t{}\t{}\t", as_word(entry.query.name), entry.query.record_length(),
          alignment.query_start, alignment.query_end, entry.strand());
    print("{}\t{}\t{}\t{}\t{}\t{}\t{}", as_word(entry.target.name), entry.target.record_length(),
          alignment.target_start, alignment.target_end, entry.counts.matches,
          entry.counts.columns(), entry.mapping_quality());
    put_score_tags(entry, entry.counts.edits());
    put_tags(entry.extras.fields);
    put("\tcg:Z:");
    put_cigar(alignment.cigar);
    const Role role = coverage_.add(alignment);
    put_rank_tags(entry, role);
    put_tags(last_fields(alignment));
    // paftools takes a row without s2 for a secondary one.
    if (alignment.normalized_score && role != Role::kSecondary) {
      print("\ts2:i:{}", written_ < rivals_.size() ? whole_score(rivals_[written_]) : 0);
    }
    ++written_;
    put_cs_tag(entry, is_protein_);
    put('\n');
  }

  QueryCoverage coverage_{0};
  std::vector<Decimal> rivals_;
  std::size_t written_ = 0;
  bool is_protein_ = false;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_paf_writer(const Document& document) {
  return std::make_unique<PafWriter>(document);
}

}  // namespace normalign::detail
