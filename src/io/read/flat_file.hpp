#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/line_reader.hpp"
#include "io/read/record_collector.hpp"

namespace normalign::detail {

struct FlatHeader {
  std::string name;
  std::optional<std::int64_t> length;
  bool circular = false;
};

/// GenBank and EMBL share a shape: a first line, annotation, a keyword, the sequence, and "//".
struct FlatFormat {
  std::string_view name;
  std::string_view sequence_keyword;
  bool (*starts_record)(std::string_view line);
  /// Called for each line of annotation that starts with a keyword, the first line included.
  void (*read_annotation)(std::string_view keyword, std::string_view rest, FlatHeader& header);
};

extern const FlatFormat kGenBankFormat;
extern const FlatFormat kEmblFormat;

void read_flat_file(const FlatFormat& format, LineReader& lines, RecordCollector& records);

/// The number before "bp" or "aa", in either case.
std::optional<std::int64_t> stated_length(std::string_view line);
/// Whether the rest of a first line, after the name, has the word "circular".
bool states_circular(std::string_view line);

}  // namespace normalign::detail
