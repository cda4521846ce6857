#include "io/read/aligned_fasta.hpp"
#include "io/read/bare_text.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"
#include "normalign/sequence.hpp"

namespace normalign {
namespace detail {
namespace {

using Reader = void (*)(LineReader&, RecordCollector&);

/// The reader of the format whose records start so, or null.
Reader reader_for(std::string_view line) {
  if (starts_genbank_record(line)) return read_genbank;
  if (starts_embl_record(line)) return read_embl;
  line = skip_blanks(line);
  if (line.starts_with('>')) return read_fasta;
  return line.starts_with('@') ? read_fastq : nullptr;
}

void read_text(LineReader& lines, RecordCollector& records) {
  BareText opening(lines, records);
  for (std::string_view line; lines.next_start(line);) {
    if (line.starts_with("@HD\t") || line.starts_with("@SQ\t")) {
      lines.fail(
          "SAM input is not read directly; pipe it in: `samtools fasta FILE | normalign ... -`");
    }
    if (const Reader read = reader_for(line)) {
      opening.finish_as_title();
      lines.put_back();
      read(lines, records);
      return;
    }
    opening.add_line(skip_blanks(line));
  }
  if (lines.line_number() == 0) throw InputError(lines.name() + ": the file is empty");
  opening.finish_as_sequence();
}

}  // namespace

Sequences read_records(Input input, RecordCollector& records) {
  if (is_two_bit(*input.bytes)) {
    read_two_bit(input, records);
  } else {
    LineReader lines(std::move(input));
    read_text(lines, records);
  }
  return records.finish();
}

Sequences read_aligned_fasta(const std::string& source) {
  const Execution silent;
  Input input = Input::open(source);
  RecordCollector records(input.name, std::nullopt, silent);
  records.expect_aligned_rows();
  return read_records(std::move(input), records);
}

}  // namespace detail

Sequences read_sequences(const std::string& source, const Execution& execution) {
  auto [path, selector] = detail::split_source(source);
  detail::Input input = detail::Input::open(path);
  detail::RecordCollector records(input.name, std::move(selector), execution);
  return detail::read_records(std::move(input), records);
}

}  // namespace normalign
