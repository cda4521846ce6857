#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/read/residue_scanner.hpp"

namespace normalign::detail {

/// The lines before any header. They are a title if a header follows, and one bare sequence if
/// none does, so a fault in them counts only at the end.
class BareText {
 public:
  BareText(LineReader& lines, RecordCollector& records);

  void add_line(std::string_view piece);
  /// Throws InputError if a sequence would be dropped with the title.
  void finish_as_title();
  /// Throws InputError unless the lines are a sequence.
  void finish_as_sequence();

 private:
  struct Fault {
    std::int64_t line;
    std::string cause;
  };

  LineReader& lines_;
  RecordCollector& records_;
  ResidueScanner scanner_;
  std::optional<Fault> fault_;
  std::optional<Fault> first_non_dna_;
  std::int64_t first_sequence_line_ = 0;
  bool met_dna_ = false;
  bool is_closed_ = false;
};

}  // namespace normalign::detail
