#include "io/read/bare_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// The file's name without its folder and extensions; pipes have none worth showing.
std::string record_name(std::string_view path) {
  const bool is_pipe = path == kStandardInputName || path.starts_with("/dev/fd/") ||
                       path.starts_with("/dev/std") || path.starts_with("/proc/");
  path.remove_prefix(path.rfind('/') + 1);
  if (path.ends_with(".gz")) path.remove_suffix(3);
  std::string name(path.substr(0, path.rfind('.')));
  std::replace(name.begin(), name.end(), ' ', '_');
  return is_pipe || name.empty() ? "sequence" : name;
}

/// Any words could be a protein, but a protein is spaced in groups of ten.
bool is_prose(std::string_view line) {
  line = line.substr(0, line.find(';'));
  if (!has_amino_acid(line)) return false;
  std::size_t previous_size = 0;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    if (is_digit(word.front())) continue;
    if (previous_size % 10 != 0) return true;
    previous_size = word.size();
  }
  return false;
}

bool is_surely_sequence(std::string_view line) {
  constexpr std::int64_t kLeastBases = 10;
  constexpr std::int64_t kLongerThanAnyWord = 30;
  const auto letters = std::count_if(line.begin(), line.end(), is_letter);
  if (letters >= kLeastBases && is_clearly_dna(line)) return true;
  const bool is_one_case = std::none_of(line.begin(), line.end(), is_lower) ||
                           std::none_of(line.begin(), line.end(), is_upper);
  return letters >= kLongerThanAnyWord && is_one_case && !is_prose(line) &&
         letters * 4 >= std::ssize(line) * 3;
}

std::string describe_text(std::string_view line) {
  return fmt::format("{} reads as text; if it is a name, put '>' before it", in_quotes(line));
}

}  // namespace

BareText::BareText(LineReader& lines, RecordCollector& records)
    : lines_(lines), records_(records), scanner_(lines, records) {
  scanner_.begin_record(record_name(lines.name()), 1);
}

void BareText::add_line(std::string_view piece) {
  if (piece.empty() || is_comment(piece)) return;
  const std::int64_t line = lines_.line_number();
  if (first_sequence_line_ == 0 && is_surely_sequence(piece)) first_sequence_line_ = line;
  if (fault_) return;
  // The end of a GenBank record is often pasted with the two lines round it.
  if (scanner_.symbols() == 0 && first_word(piece) == "ORIGIN") return;
  if (is_closed_) {
    fault_ = Fault{line, "text after '//'"};
  } else if (piece.starts_with("//") && skip_blanks(piece.substr(2)).empty()) {
    is_closed_ = true;
  } else {
    if (is_prose(piece)) {
      fault_ = Fault{line, describe_text(piece)};
    } else if (!first_non_dna_ && is_clearly_not_dna(piece.substr(0, piece.find(';')))) {
      first_non_dna_ = Fault{line, describe_text(piece)};
    }
    met_dna_ = met_dna_ || is_clearly_dna(piece);
    if (auto cause = scanner_.try_line(piece)) fault_ = Fault{line, std::move(*cause)};
  }
}

void BareText::finish_as_title() {
  if (first_sequence_line_ > 0) {
    lines_.fail_at(first_sequence_line_, "a sequence stands above the first header; give it one");
  }
  if (!fault_ && scanner_.symbols() > 0) {
    records_.warn(0, "taking the letters above the first header as a title, not as a sequence");
  }
}

void BareText::finish_as_sequence() {
  if (!fault_ && met_dna_) fault_ = first_non_dna_;
  if (fault_) {
    lines_.fail_at(fault_->line,
                   "not FASTA, FASTQ, GenBank, EMBL, 2bit or a bare sequence: " + fault_->cause);
  }
  if (scanner_.symbols() > 0) scanner_.end_record();
}

}  // namespace normalign::detail
