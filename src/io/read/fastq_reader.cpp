#include <fmt/format.h>

#include "io/read/residue_scanner.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

void read_bases(LineReader& lines, ResidueScanner& scanner) {
  for (std::string_view line; lines.next_start(line);) {
    line = skip_blanks(line);
    if (line.starts_with('+')) return;
    if (line.starts_with('@')) lines.fail("the FASTQ record before this one has no '+' line");
    scanner.scan_line(line);
  }
  lines.fail("the FASTQ record is truncated: it has no '+' line");
}

/// Qualities may start with '@', so only their number tells where they end.
void skip_qualities(LineReader& lines, std::int64_t expected) {
  const std::int64_t first_line = lines.line_number() + 1;
  std::int64_t count = 0;
  for (std::string_view piece; count < expected && lines.next_start(piece);) {
    do {
      for (const char c : piece) count += c > ' ' && c <= '~' ? 1 : 0;
    } while (lines.next_piece(piece));
  }
  if (count != expected) {
    lines.fail_at(first_line,
                  fmt::format("the qualities do not match the {} bases in number; is the FASTQ "
                              "record truncated?",
                              expected));
  }
}

}  // namespace

void read_fastq(LineReader& lines, RecordCollector& records) {
  ResidueScanner scanner(lines, records, ResidueScanner::Dot::kUncalledBase);
  for (std::string_view line; lines.next(line);) {
    line = skip_blanks(line);
    if (line.empty()) continue;
    if (!line.starts_with('@')) {
      lines.fail(fmt::format("expected a FASTQ header ('@NAME'), found {}", in_quotes(line)));
    }
    scanner.begin_record(first_word(line.substr(1)), lines.line_number());
    read_bases(lines, scanner);
    skip_qualities(lines, scanner.symbols());
    scanner.end_record();
  }
}

}  // namespace normalign::detail
