#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

class TsvWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_header(const Entry* first) override {
    put("target\ttarget_start\ttarget_end\tquery\tquery_start\tquery_end\tstrand\tscore\t"
        "normalized_score\tpercent_identity\tcolumns\tmatches\tmismatches\tgaps\tcigar");
    if (first != nullptr) {
      for (const Field& field : first->annotations.fields) print("\t{}", field.name);
    }
    put('\n');
  }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    const ColumnCounts& counts = entry.counts;
    print("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t", as_cell(entry.target.name), alignment.target_start,
          alignment.target_end, as_cell(entry.query.name), alignment.query_start,
          alignment.query_end, entry.strand(), alignment.score.to_string());
    if (alignment.normalized_score) print("{:.6f}", *alignment.normalized_score);
    print("\t{:.2f}\t{}\t{}\t{}\t{}\t", entry.percent_identity(), counts.columns(), counts.matches,
          counts.mismatches, counts.inserted + counts.deleted);
    put_cigar(alignment.cigar);
    for (const Field& field : entry.annotations.fields) {
      const auto* const text = std::get_if<std::string>(&field.value);
      print("\t{}", text != nullptr && !text->empty() ? as_cell(*text) : value_text(field));
    }
    put('\n');
  }
};

}  // namespace

std::string as_cell(std::string_view text) {
  std::string cell = as_word(text);
  return std::string_view("=+-@\"").find(cell.front()) == std::string_view::npos ? cell
                                                                                 : "'" + cell;
}

std::unique_ptr<AlignmentWriter> make_tsv_writer(const Document& document) {
  return std::make_unique<TsvWriter>(document);
}

}  // namespace normalign::detail
