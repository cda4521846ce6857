#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <deque>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/cigar.hpp"
#include "io/write/alignment_writer.hpp"
#include "io/write/query_coverage.hpp"
#include "runtime/monitor.hpp"

namespace normalign::detail {

/// Where a document goes, and the sequences its alignments refer to.
struct Document {
  std::ostream& out;
  const Sequences& targets;
  std::span<const Sequence> queries;  ///< Of the present genome.
  WriterOptions options;
  Execution execution;
  std::string genome;  ///< Its name, in a document of several; else empty.

  void warn(const std::string& message) const {
    if (execution.on_warning) execution.on_warning(message);
  }
  [[nodiscard]] bool is_protein() const;
};

/// An alignment, checked against its sequences, with all that a format may print about it.
struct Entry {
  const Alignment& alignment;
  const Extras& extras;
  const Sequence& target;
  const Sequence& query;
  ColumnCounts counts;

  [[nodiscard]] char strand() const { return static_cast<char>(alignment.strand); }
  [[nodiscard]] bool is_minus() const { return alignment.strand == Strand::kMinus; }
  /// Where the query's part starts on its own strand, as MAF and chain count.
  [[nodiscard]] std::int64_t stranded_query_start() const {
    return is_minus() ? query.record_length() - alignment.query_end : alignment.query_start;
  }
  /// As PAF and SAM spell it.
  [[nodiscard]] std::int64_t mapping_quality() const {
    return alignment.mapping_quality.value_or(255);
  }
  /// Of all columns, gaps included; 0 for an empty alignment.
  [[nodiscard]] double percent_identity() const;
};

constexpr std::string_view kWritingStage = "writing";

/// What the formats share: buffering, checks, and the spelling of values.
class FormatWriter : public AlignmentWriter {
 public:
  explicit FormatWriter(Document document)
      : document_(std::move(document)), monitor_(document_.execution) {}

  void write(const Alignment& alignment, const Extras& extras) final;
  void write_all(std::span<const Alignment> alignments) final;
  void write_genome(const std::string& name, const Sequences& queries,
                    std::span<const Alignment> alignments) final;
  void finish() final;

 protected:
  /// `first` is null in a document with no alignment.
  virtual void write_header(const Entry* /*first*/) {}
  /// Before a genome's entries, with lent() set. A document of one genome has one call too.
  virtual void begin_queries() {}
  virtual void write_entry(const Entry& entry) = 0;
  /// After them. Held entries end with this call.
  virtual void end_queries() {}
  virtual void write_trailer() {}

  [[nodiscard]] const Document& document() const { return document_; }

  /// What write_all() was given, while it runs.
  [[nodiscard]] std::span<const Alignment> lent() const { return lent_; }
  /// The same entry, valid until end_queries(). It counts as progress only in count_written().
  Entry hold(const Entry& entry);
  void count_written(const Entry& entry) { monitor_.advance(work_of(entry.alignment)); }
  Monitor& monitor() { return monitor_; }
  /// The alignment's optional fields, and its genome's name if there are several.
  [[nodiscard]] std::vector<Field> last_fields(const Alignment& alignment) const;
  /// The command's own fields, and then those.
  [[nodiscard]] std::vector<Field> all_fields(const Entry& entry) const;

  void put(char c) { pending_.push_back(c); }
  void put(std::string_view text);
  template <class... Values>
  void print(fmt::format_string<Values...> format, Values&&... values) {
#if FMT_VERSION >= 100000  // It brought get(), and 12.2 deprecates the conversion.
    print_arguments(format.get(), fmt::make_format_args(values...));
#else
    print_arguments(format, fmt::make_format_args(values...));
#endif
  }
  void put_run(std::int64_t length, char op);
  void put_cigar(const Cigar& cigar);
  /// The tags of PAF and SAM, each after a tab: ns, sc and NM.
  void put_score_tags(const Entry& entry, std::int64_t edits);
  /// AS and tp, as minimap2 writes them.
  void put_rank_tags(const Entry& entry, Role role);
  /// Leaves out a field that has no tag.
  void put_tags(std::span<const Field> fields);
  /// If the options ask for it.
  void put_cs_tag(const Entry& entry, bool is_protein);

 private:
  void print_arguments(fmt::string_view format, fmt::format_args arguments);
  void drain();
  void drain_if_full();
  void write_lent(std::span<const Alignment> alignments);
  void open_queries(const Entry* first);
  static std::int64_t work_of(const Alignment& alignment) {
    constexpr std::int64_t kRunsLikeOneLine = 100;
    return kRunsLikeOneLine + std::ssize(alignment.cigar);
  }

  Document document_;
  Monitor monitor_;
  fmt::memory_buffer pending_;
  std::span<const Alignment> lent_;
  std::deque<std::pair<Alignment, Extras>> copies_;
  bool has_header_ = false;
  bool has_open_queries_ = false;
  bool holds_entry_ = false;
};

/// The nearest whole number, for formats that take no other.
std::int64_t whole_score(Decimal score);
/// A double is spelt in the fewest digits that read back exactly.
std::string value_text(const Field& field);
/// With '_' for what would break a line into other columns, as a caller's own name might.
std::string as_word(std::string_view name);
/// as_word(), after an apostrophe if a spreadsheet would run it as a formula.
std::string as_cell(std::string_view text);

std::unique_ptr<AlignmentWriter> make_paf_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_sam_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_maf_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_tsv_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_json_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_text_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_bed_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_chain_writer(const Document& document);
std::unique_ptr<AlignmentWriter> make_vcf_writer(const Document& document);

}  // namespace normalign::detail
