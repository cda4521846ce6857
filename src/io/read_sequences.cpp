#include "io/aligned_fasta.hpp"
#include "io/line_reader.hpp"
#include "io/residue_buffer.hpp"
#include "io/text.hpp"
#include "normalign/sequence.hpp"

namespace normalign {
namespace {

Sequences read_fasta(const std::string& source, bool keep_gaps) {
  detail::LineReader lines(source);
  detail::ResidueBuffer residues;
  Sequences records;
  for (std::string_view piece; lines.next_start(piece);) {
    if (piece.starts_with('>')) {
      if (!records.empty()) records.back().residues = residues.take();
      std::string_view title = lines.whole_line().substr(1);
      records.push_back({std::string(detail::take_word(title)), {}});
      continue;
    }
    if (records.empty()) lines.fail("expected a FASTA header");
    do {
      unsigned char others = 0;
      for (const char c : piece) others |= detail::is_letter(c) ? 0 : 1;
      if (others != 0 && !keep_gaps) lines.fail("not a residue");
      residues.append(piece);
    } while (lines.next_piece(piece));
  }
  if (records.empty()) throw InputError(lines.name() + ": the file is empty");
  records.back().residues = residues.take();
  return records;
}

}  // namespace

Sequences read_sequences(const std::string& source, const Execution& /*execution*/) {
  return read_fasta(source, false);
}

Sequences detail::read_aligned_fasta(const std::string& source) { return read_fasta(source, true); }

}  // namespace normalign
