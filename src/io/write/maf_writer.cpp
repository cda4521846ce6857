#include <algorithm>
#include <vector>

#include "io/text.hpp"
#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

class MafWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_header(const Entry* /*first*/) override {
    const WriterOptions& options = document().options;
    for (const std::string& genome : {options.target_genome, options.query_genome}) {
      if (genome.find('.') == std::string::npos) continue;
      document().warn("the genome name " + in_quotes(genome) +
                      " has a dot, where readers of MAF take it to end");
    }
    put("##maf version=1\n");
  }

  void write_entry(const Entry& entry) override {
    const Alignment& alignment = entry.alignment;
    if (entry.counts.columns() == 0) return;  // MAF cannot spell an empty row.
    const WriterOptions& options = document().options;
    if (!options.plain_maf) put_remarks(entry);
    print("a score={}\n", alignment.score.to_string());
    const AlignedRows rows = aligned_rows(alignment, entry.target, entry.query);
    const std::string target = describe(options.target_genome, entry.target, alignment.target_start,
                                        alignment.target_end - alignment.target_start, '+');
    const std::string query =
        describe(genome_of(entry.query), entry.query, entry.stranded_query_start(),
                 alignment.query_end - alignment.query_start, entry.strand());
    const std::size_t width = std::max(target.size(), query.size());
    print("s {:<{}} {}\ns {:<{}} {}\n\n", target, width, rows.target, query, width, rows.query);
  }

  /// In a comment, since Biopython refuses an `a` line with other values than the score.
  void put_remarks(const Entry& entry) {
    const auto& normalized = entry.alignment.normalized_score;
    const std::vector<Field> fields = all_fields(entry);
    if (!normalized && fields.empty()) return;
    put('#');
    if (normalized) print(" normalized_score={:.6f}", *normalized);
    for (const Field& field : fields) {
      print(" {}={}", field.name, as_word(value_text(field)));
    }
    put('\n');
  }

  /// Readers take a genome's name to end at the first dot. A PanSN name holds its genome's already.
  [[nodiscard]] std::string genome_of(const Sequence& query) const {
    std::string genome = document().genome;
    if (genome.empty()) return document().options.query_genome;
    if (query.name.starts_with(genome + '#')) return "";
    std::ranges::replace(genome, '.', '_');
    return genome;
  }

  static std::string describe(const std::string& genome, const Sequence& sequence,
                              std::int64_t start, std::int64_t size, char strand) {
    const std::string name = genome.empty() ? sequence.name : genome + '.' + sequence.name;
    return fmt::format("{} {} {} {} {}", as_word(name), start, size, strand,
                       sequence.record_length());
  }
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_maf_writer(const Document& document) {
  return std::make_unique<MafWriter>(document);
}

}  // namespace normalign::detail
