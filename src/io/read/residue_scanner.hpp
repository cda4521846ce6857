#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/line_reader.hpp"
#include "io/read/record_collector.hpp"

namespace normalign::detail {

/// Turns lines of sequence into residues: letters stay; blanks, position numbers, gaps, comments
/// and a final '*' go; anything else is a fault.
class ResidueScanner {
 public:
  /// In a read, '.' is a base that was not called; elsewhere it is a gap.
  enum class Dot { kGap, kUncalledBase };

  ResidueScanner(LineReader& lines, RecordCollector& records, Dot dot = Dot::kGap)
      : lines_(lines), records_(records), dot_(dot) {}

  void begin_record(std::string_view name, std::int64_t line);
  void end_record();

  /// Takes the line that starts with `piece`, or throws InputError.
  void scan_line(std::string_view piece);
  /// The same, but returns the cause of a fault.
  std::optional<std::string> try_line(std::string_view piece);

  /// The record's letters, gaps and stars so far: what a quality string must match.
  [[nodiscard]] std::int64_t symbols() const { return symbols_; }

 private:
  std::optional<std::string> scan_mixed(std::string_view piece);
  void take_gap();
  void take_letters(std::string_view letters);

  LineReader& lines_;
  RecordCollector& records_;
  Dot dot_;
  std::string opening_;  ///< The first letters of the record, past any run of N.
  std::int64_t symbols_ = 0;
  std::size_t held_stars_ = 0;
  std::int64_t first_gap_line_ = 0;
  bool warned_of_gaps_ = false;
  bool met_amino_acid_ = false;
  bool in_word_ = false;
  bool in_comment_ = false;
};

/// Whether the line starts with ';', '#' or '!'. Its leading blanks must have been skipped.
inline bool is_comment(std::string_view line) {
  return line.starts_with(';') || line.starts_with('#') || line.starts_with('!');
}

/// Whether `text` has a letter that is no nucleotide code.
bool has_amino_acid(std::string_view text);
/// Whether nine letters in ten are A, C, G, T, U or N, with four different bases among them.
bool is_clearly_dna(std::string_view text);
/// Whether `text` has a letter that is no nucleotide code, and too few bases to be DNA with a typo.
bool is_clearly_not_dna(std::string_view text);

}  // namespace normalign::detail
