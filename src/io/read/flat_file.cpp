#include "io/read/flat_file.hpp"

#include <fmt/format.h>

#include <charconv>

#include "io/read/residue_scanner.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

bool ends_record(std::string_view line) { return skip_blanks(line).starts_with("//"); }

class FlatFileReader {
 public:
  FlatFileReader(const FlatFormat& format, LineReader& lines, RecordCollector& records)
      : format_(format), lines_(lines), records_(records), scanner_(lines, records) {}

  void read_all() {
    for (std::string_view line; lines_.next(line);) {
      if (format_.starts_record(line)) {
        read_record(line);
      } else if (const std::string_view word = first_word(line);
                 word.starts_with('>') || word == format_.sequence_keyword) {
        // Other text may stand between records, as where the files of a release were joined.
        lines_.fail(fmt::format("a sequence outside any {} record", format_.name));
      }
    }
  }

 private:
  void read_record(std::string_view first_line) {
    const std::int64_t line_number = lines_.line_number();
    FlatHeader header;
    const bool has_sequence = read_annotation(first_line, header);
    scanner_.begin_record(header.name, line_number);
    if (header.circular) records_.mark_circular();
    const bool is_closed = has_sequence && read_sequence();
    const std::int64_t length = scanner_.symbols();
    const auto about_record = [&](std::string_view fault) {
      return fmt::format("the {} record {} {}", format_.name, in_quotes(records_.name()), fault);
    };
    if (length == 0 && records_.is_selected()) {
      lines_.fail_at(line_number,
                     about_record("has no sequence; download it with its sequence, or as FASTA"));
    }
    if (length > 0 && header.length != length) {
      const std::string counts =
          header.length ? fmt::format("has {} residues, but states {}", length, *header.length)
                        : "states no length";
      if (!is_closed) lines_.fail(about_record("is truncated: it lacks its '//', and " + counts));
      if (header.length && records_.is_selected()) records_.warn(line_number, about_record(counts));
    }
    scanner_.end_record();
  }

  /// True if a sequence follows.
  bool read_annotation(std::string_view line, FlatHeader& header) {
    for (;;) {
      if (!line.empty() && is_letter(line.front())) {
        const std::string_view keyword = take_word(line);
        if (keyword == format_.sequence_keyword) return true;
        format_.read_annotation(keyword, line, header);
      }
      if (!lines_.next(line)) lines_.fail("the record is truncated: it has no sequence");
      if (line.starts_with("//")) return false;
      if (format_.starts_record(line)) lines_.fail("the record before this one has no sequence");
    }
  }

  /// True if "//" ended it.
  bool read_sequence() {
    for (std::string_view line; lines_.next_start(line);) {
      if (ends_record(line)) {
        // Otherwise a record that `cat` joined to this line would be lost.
        if (!skip_blanks(skip_blanks(line).substr(2)).empty()) {
          lines_.fail("text after '//'; were files joined without a final line break?");
        }
        return true;
      }
      if (format_.starts_record(line)) {
        lines_.put_back();
        break;
      }
      if (line.starts_with("CONTIG ") && scanner_.symbols() == 0) break;
      scanner_.scan_line(line);
    }
    return false;
  }

  const FlatFormat& format_;
  LineReader& lines_;
  RecordCollector& records_;
  ResidueScanner scanner_;
};

}  // namespace

void read_flat_file(const FlatFormat& format, LineReader& lines, RecordCollector& records) {
  FlatFileReader(format, lines, records).read_all();
}

std::optional<std::int64_t> stated_length(std::string_view line) {
  std::string_view number = take_word(line);
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    const std::string_view unit = word.substr(0, word.find_first_of(".;"));
    if (unit == "bp" || unit == "aa" || unit == "BP" || unit == "AA") {
      std::int64_t length = 0;
      const char* const end = number.data() + number.size();
      const auto [stop, error] = std::from_chars(number.data(), end, length);
      if (error == std::errc() && stop == end) return length;
    }
    number = word;
  }
  return std::nullopt;
}

bool states_circular(std::string_view line) {
  take_word(line);
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    word = word.substr(0, word.find(';'));
    if (word == "circular" || word == "CIRCULAR" || word == "Circular") return true;
  }
  return false;
}

}  // namespace normalign::detail
