#include <algorithm>
#include <vector>

#include "io/write/format_writer.hpp"
#include "io/write/optional_fields.hpp"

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
      for (const Field& field : first->extras.fields) print("\t{}", field.name);
      optional_columns_ =
          optional_field_names(lent().empty() ? std::span(&first->alignment, 1) : lent());
    }
    if (!document().genome.empty()) {
      // The first genome cannot tell which of them the others will have.
      optional_columns_ = optional_field_names();
      optional_columns_.emplace_back("genome");
    }
    for (const std::string& name : optional_columns_) print("\t{}", name);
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
    for (const Field& field : entry.extras.fields) print("\t{}", cell_of(field));
    const std::vector<Field> fields = last_fields(alignment);
    for (const std::string& name : optional_columns_) {
      const auto field = std::ranges::find(fields, name, &Field::name);
      print("\t{}", field == fields.end() ? "" : cell_of(*field));
    }
    put('\n');
  }

  static std::string cell_of(const Field& field) {
    const auto* const text = std::get_if<std::string>(&field.value);
    return text != nullptr && !text->empty() ? as_cell(*text) : value_text(field);
  }

  std::vector<std::string> optional_columns_;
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
