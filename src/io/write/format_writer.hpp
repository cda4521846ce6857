#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "core/cigar.hpp"
#include "io/write/alignment_writer.hpp"
#include "io/write/query_coverage.hpp"

namespace normalign::detail {

/// Where a document goes, and the sequences its alignments refer to.
struct Document {
  std::ostream& out;
  const Sequences& targets;
  const Sequences& queries;
  WriterOptions options;
  std::function<void(const std::string&)> on_warning;

  void warn(const std::string& message) const {
    if (on_warning) on_warning(message);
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
  /// Of all columns, gaps included; 0 for an empty alignment.
  [[nodiscard]] double percent_identity() const;
};

/// What the formats share: buffering, checks, and the spelling of values.
class FormatWriter : public AlignmentWriter {
 public:
  explicit FormatWriter(Document document) : document_(std::move(document)) {}

  void write(const Alignment& alignment, const Extras& extras) final;
  void write_all(std::span<const Alignment> alignments) final;
  void finish() final;

 protected:
  /// `first` is null in a document with no alignment.
  virtual void write_header(const Entry* /*first*/) {}
  virtual void write_entry(const Entry& entry) = 0;
  virtual void write_trailer() {}

  [[nodiscard]] const Document& document() const { return document_; }

  /// What write_all() was given, while it runs.
  [[nodiscard]] std::span<const Alignment> lent() const { return lent_; }
  /// The same entry, valid until finish().
  Entry hold(const Entry& entry);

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
  void put_tags(std::span<const Field> fields);

 private:
  void print_arguments(fmt::string_view format, fmt::format_args arguments);
  void drain();

  Document document_;
  fmt::memory_buffer pending_;
  std::span<const Alignment> lent_;
  std::deque<std::pair<Alignment, Extras>> copies_;
  bool has_header_ = false;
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
