#include "io/write/format_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <ostream>

#include "io/variants/placed.hpp"
#include "io/write/cigar_text.hpp"
#include "io/write/cs_tag.hpp"
#include "io/write/optional_fields.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kBufferSize = std::size_t{1} << 16;

Entry make_entry(const Document& document, const Alignment& alignment, const Extras& extras) {
  const ColumnCounts counts = fitted_columns(alignment, document.targets, document.queries);
  return {alignment, extras, document.targets[alignment.target], document.queries[alignment.query],
          counts};
}

void check(const std::ostream& out) {
  if (!out) throw InputError("cannot write the alignments: the output stream failed");
}

}  // namespace

bool Document::is_protein() const { return holds_protein(targets) || holds_protein(queries); }

double Entry::percent_identity() const {
  if (counts.columns() == 0) return 0;
  return 100 * static_cast<double>(counts.matches) / static_cast<double>(counts.columns());
}

void FormatWriter::write(const Alignment& alignment, const Extras& extras) {
  const Entry entry = make_entry(document_, alignment, extras);
  open_queries(&entry);
  holds_entry_ = false;
  write_entry(entry);
  if (!holds_entry_) count_written(entry);
}

void FormatWriter::open_queries(const Entry* first) {
  if (!has_open_queries_) begin_queries();
  has_open_queries_ = true;
  if (!has_header_) write_header(first);
  has_header_ = true;
}

void FormatWriter::write_all(std::span<const Alignment> alignments) {
  std::int64_t work = 0;
  for (const Alignment& alignment : alignments) work += work_of(alignment);
  monitor_.begin_stage(kWritingStage, work);
  write_lent(alignments);
}

void FormatWriter::write_lent(std::span<const Alignment> alignments) {
  static const Extras none;
  lent_ = alignments;
  for (const Alignment& alignment : alignments) write(alignment, none);
  lent_ = {};
}

void FormatWriter::write_genome(const std::string& name, const Sequences& queries,
                                std::span<const Alignment> alignments) {
  document_.genome = as_word(name);
  document_.queries = queries;
  write_lent(alignments);
  open_queries(nullptr);
  end_queries();
  has_open_queries_ = false;
  document_.queries = {};
  drain();
  check(document_.out.flush());
}

std::vector<Field> FormatWriter::last_fields(const Alignment& alignment) const {
  std::vector<Field> fields = optional_fields(alignment);
  if (!document_.genome.empty()) fields.push_back({"genome", "gn", document_.genome});
  return fields;
}

std::vector<Field> FormatWriter::all_fields(const Entry& entry) const {
  std::vector<Field> fields = entry.extras.fields;
  for (Field& field : last_fields(entry.alignment)) fields.push_back(std::move(field));
  return fields;
}

Entry FormatWriter::hold(const Entry& entry) {
  holds_entry_ = true;
  if (!lent_.empty()) return entry;
  const auto& [alignment, extras] = copies_.emplace_back(entry.alignment, entry.extras);
  return {alignment, extras, entry.target, entry.query, entry.counts};
}

void FormatWriter::finish() {
  if (document_.genome.empty()) {
    open_queries(nullptr);
    end_queries();
  }
  write_trailer();
  drain();
  check(document_.out.flush());
}

void FormatWriter::put(std::string_view text) {
  if (pending_.size() + text.size() >= kBufferSize) {
    drain();
    check(document_.out.write(text.data(), std::ssize(text)));
  } else {
    pending_.append(text.data(), text.data() + text.size());
  }
}

void FormatWriter::put_run(std::int64_t length, char op) { append_run(pending_, length, op); }

void FormatWriter::put_cigar(const Cigar& cigar) {
  append_cigar(pending_, cigar, document_.options.m_cigar, [this] { drain_if_full(); });
}

void FormatWriter::put_cs_tag(const Entry& entry, bool is_protein) {
  if (!document_.options.cs) return;
  put("\tcs:Z:");
  append_cs(pending_, entry, is_protein, [this] { drain_if_full(); });
}

void FormatWriter::put_score_tags(const Entry& entry, std::int64_t edits) {
  if (const auto& normalized = entry.alignment.normalized_score)
    print("\tns:f:{:.6f}", *normalized);
  print("\tsc:f:{}\tNM:i:{}", entry.alignment.score.to_string(), edits);
}

void FormatWriter::put_rank_tags(const Entry& entry, Role role) {
  using Limits = std::numeric_limits<std::int32_t>;
  print("\tAS:i:{}\ttp:A:{}",
        std::clamp<std::int64_t>(whole_score(entry.alignment.score), Limits::min(), Limits::max()),
        role == Role::kSecondary ? 'S' : 'P');
}

void FormatWriter::put_tags(std::span<const Field> fields) {
  for (const Field& field : fields) {
    if (field.tag.empty()) continue;
    if (const bool* const flag = std::get_if<bool>(&field.value)) {
      print("\t{}:i:{}", field.tag, *flag ? 1 : 0);
    } else if (std::holds_alternative<std::string>(field.value)) {
      print("\t{}:Z:{}", field.tag, value_text(field));
    } else {
      const char type = std::holds_alternative<std::int64_t>(field.value) ? 'i' : 'f';
      print("\t{}:{}:{}", field.tag, type, value_text(field));
    }
  }
}

void FormatWriter::print_arguments(fmt::string_view format, fmt::format_args arguments) {
  fmt::vformat_to(fmt::appender(pending_), format, arguments);
  drain_if_full();
}

void FormatWriter::drain_if_full() {
  if (pending_.size() >= kBufferSize) drain();
}

void FormatWriter::drain() {
  check(document_.out.write(pending_.data(), static_cast<std::streamsize>(pending_.size())));
  pending_.clear();
}

std::int64_t whole_score(Decimal score) {
  const std::int64_t fraction = score.millionths() % Decimal::kMillion;
  return score.millionths() / Decimal::kMillion + 2 * fraction / Decimal::kMillion;
}

std::string value_text(const Field& field) {
  return std::visit(
      []<class Value>(const Value& value) {
        if constexpr (std::is_same_v<Value, Decimal>) {
          return value.to_string();
        } else {
          return fmt::format("{}", value);
        }
      },
      field.value);
}

std::string as_word(std::string_view name) {
  std::string word(name.empty() ? "_" : name);
  for (char& c : word) {
    if (static_cast<unsigned char>(c) <= ' ' || c == '\x7f') c = '_';
  }
  return word;
}

}  // namespace normalign::detail
