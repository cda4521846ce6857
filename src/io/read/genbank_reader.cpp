#include <algorithm>

#include "io/read/flat_file.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

/// Plasmid editors fill the field with "unknown", "." or "<unknown id>".
bool is_accession(std::string_view word) {
  return !word.empty() && is_letter(word.front()) &&
         std::any_of(word.begin(), word.end(), is_digit);
}

void read_genbank_line(std::string_view keyword, std::string_view rest, FlatHeader& header) {
  const std::string_view word = first_word(rest);
  if (keyword == "LOCUS") {
    header = {std::string(word), stated_length(rest), states_circular(rest)};
  } else if ((keyword == "ACCESSION" || keyword == "VERSION") && is_accession(word)) {
    header.name = word;
  }
}

}  // namespace

bool starts_genbank_record(std::string_view line) {
  return line.starts_with("LOCUS") && blank_size(line.substr(5)) > 0;
}

const FlatFormat kGenBankFormat{"GenBank", "ORIGIN", starts_genbank_record, read_genbank_line};

void read_genbank(LineReader& lines, RecordCollector& records) {
  read_flat_file(kGenBankFormat, lines, records);
}

}  // namespace normalign::detail
