#include "io/write/format_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <ostream>

#include "core/alphabet.hpp"
#include "io/write/cigar_text.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kBufferSize = std::size_t{1} << 16;

bool spans(const Sequence& sequence, std::int64_t start, std::int64_t end, std::int64_t length) {
  return start >= sequence.residues_before && start <= end && end - start == length &&
         end <= sequence.residues_before + std::ssize(sequence.residues);
}

Entry make_entry(const Document& document, const Alignment& alignment, const Extras& extras) {
  if (alignment.target < document.targets.size() && alignment.query < document.queries.size()) {
    const Entry entry{alignment, extras, document.targets[alignment.target],
                      document.queries[alignment.query], count_columns(alignment.cigar)};
    const std::int64_t pairs = entry.counts.matches + entry.counts.mismatches;
    if (spans(entry.target, alignment.target_start, alignment.target_end,
              pairs + entry.counts.deleted) &&
        spans(entry.query, alignment.query_start, alignment.query_end,
              pairs + entry.counts.inserted)) {
      return entry;
    }
  }
  throw InputError("cannot write an alignment that does not fit the sequences given with it");
}

void check(const std::ostream& out) {
  if (!out) throw InputError("cannot write the alignments: the output stream failed");
}

}  // namespace

bool Document::is_protein() const {
  const auto holds_protein = [](const Sequences& sequences) {
    const Composition composition = sample_composition(sequences);
    return composition.foreign * 20 > composition.sampled;
  };
  return holds_protein(targets) || holds_protein(queries);
}

double Entry::percent_identity() const {
  if (counts.columns() == 0) return 0;
  return 100 * static_cast<double>(counts.matches) / static_cast<double>(counts.columns());
}

void FormatWriter::write(const Alignment& alignment, const Extras& extras) {
  const Entry entry = make_entry(document_, alignment, extras);
  if (!has_header_) write_header(&entry);
  has_header_ = true;
  write_entry(entry);
}

void FormatWriter::write_all(std::span<const Alignment> alignments) {
  static const Extras none;
  lent_ = alignments;
  for (const Alignment& alignment : alignments) write(alignment, none);
  lent_ = {};
}

Entry FormatWriter::hold(const Entry& entry) {
  if (!lent_.empty()) return entry;
  const auto& [alignment, extras] = copies_.emplace_back(entry.alignment, entry.extras);
  return {alignment, extras, entry.target, entry.query, entry.counts};
}

void FormatWriter::finish() {
  if (!has_header_) write_header(nullptr);
  has_header_ = true;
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
  append_cigar(pending_, cigar, document_.options.m_cigar);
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
