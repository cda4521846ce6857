#include "io/read/flat_file.hpp"
#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

std::string_view take_item(std::string_view& text) {
  const std::string_view word = take_word(text);
  return word.substr(0, word.find(';'));
}

bool is_placeholder(std::string_view name) {
  return name.substr(0, name.find('.')).find_first_not_of("Xx") == std::string_view::npos;
}

void read_embl_line(std::string_view keyword, std::string_view rest, FlatHeader& header) {
  if (keyword == "ID") {
    header.length = stated_length(rest);
    header.circular = states_circular(rest);
    header.name = take_item(rest);
    if (take_item(rest) != "SV") return;
    const std::string_view version = take_item(rest);
    if (version.empty() || !is_digit(version.front())) return;
    header.name.append(".").append(version);
  } else if (keyword == "SV") {
    // Until 2006 the versioned accession had a line of its own.
    if (const std::string_view name = take_item(rest); !name.empty()) header.name = name;
  } else if (keyword == "AC" && take_word(rest) == "*") {
    // A submission to ENA has no accession yet, and is named by "AC * _NAME".
    std::string_view name = take_item(rest);
    if (!name.starts_with('_') || name.size() == 1) return;
    name.remove_prefix(1);
    if (is_placeholder(header.name)) header.name = name;
  }
}

}  // namespace

bool starts_embl_record(std::string_view line) {
  return line.starts_with("ID") && blank_size(line.substr(2)) > 0 &&
         (line.starts_with("ID   ") || line.find(';') != std::string_view::npos);
}

const FlatFormat kEmblFormat{"EMBL", "SQ", starts_embl_record, read_embl_line};

void read_embl(LineReader& lines, RecordCollector& records) {
  read_flat_file(kEmblFormat, lines, records);
}

}  // namespace normalign::detail
