#include "io/read/residue_scanner.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// PIR looks like FASTA, but the line after its header is a description.
bool is_pir_name(std::string_view name) {
  if (name.size() < 4 || name[2] != ';') return false;
  return std::string_view("P1;F1;DL;DC;RL;RC;N1;N3;XX;").find(name.substr(0, 3)) !=
         std::string_view::npos;
}

}  // namespace

void read_fasta(LineReader& lines, RecordCollector& records) {
  ResidueScanner scanner(lines, records);
  bool in_record = false;
  for (std::string_view line; lines.next_start(line);) {
    if (!line.empty() && !is_letter(line.front())) line = skip_blanks(line);
    if (line.starts_with('>')) {
      if (in_record) scanner.end_record();
      const std::string_view name = first_word(skip_blanks(lines.whole_line()).substr(1));
      if (is_pir_name(name)) lines.fail("this is a PIR header; convert the file to FASTA");
      scanner.begin_record(name, lines.line_number());
      in_record = true;
    } else if (!is_comment(line)) {
      scanner.scan_line(line);
    }
  }
  scanner.end_record();
}

}  // namespace normalign::detail
