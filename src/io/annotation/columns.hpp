#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/bytes/line_reader.hpp"
#include "normalign/alignment.hpp"

// What the tabular formats share.
namespace normalign::detail {

std::string_view trim_blanks(std::string_view text);

/// False for a blank line, a comment, an empty spreadsheet row, and a genome browser's settings.
bool holds_row(std::string_view line);

/// A whole number up to 10^12, also as R and spreadsheets write it: 1e+05, 100000.0 or 100,000.
std::optional<std::int64_t> parse_position(std::string_view text);

/// A row's cells, without their padding and a spreadsheet's quotes.
class Columns {
 public:
  /// Splits at tabs. Without any, it splits at the commas or semicolons of a CSV file, or else at
  /// blanks; the last of `most` cells then takes the rest of the line.
  void split(std::string_view line, std::size_t most);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Empty past the last cell.
  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    return index < size_ ? std::string_view(cells_[index]) : std::string_view();
  }
  /// Fails on the line unless the cell is a position; `what` names it.
  [[nodiscard]] std::int64_t position(std::size_t index, std::string_view what,
                                      LineReader& lines) const;

 private:
  std::string& add_cell();
  void split_at(char separator, std::string_view line);

  std::vector<std::string> cells_;  ///< Kept from row to row, for their memory.
  std::size_t size_ = 0;
};

/// Nothing for any text but + and -.
std::optional<Strand> parse_strand(std::string_view text);

}  // namespace normalign::detail
