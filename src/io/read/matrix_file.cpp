#include "io/read/matrix_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/builtin_matrices.hpp"
#include "io/text.hpp"

namespace normalign {
namespace detail {
namespace {

using Cells = std::vector<std::string>;

/// A spreadsheet separates with commas or semicolons, and may quote.
Cells split(std::string_view line, char separator) {
  std::string spaced(line);
  std::replace(spaced.begin(), spaced.end(), separator, ' ');
  line = spaced;
  Cells cells;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    if (word.size() >= 2 && word.starts_with('"') && word.ends_with('"')) {
      word = word.substr(1, word.size() - 2);
    }
    if (word.starts_with('#')) break;
    if (!word.empty()) cells.emplace_back(word);
  }
  return cells;
}

bool is_label(const std::string& cell) {
  return cell.size() == 1 && cell[0] > ' ' && cell[0] <= '~' && !is_digit(cell[0]);
}

class MatrixReader {
 public:
  explicit MatrixReader(LineReader& lines) : lines_(lines), matrix_{lines.name(), {}, {}} {}

  SubstitutionMatrix read() {
    read_column_letters();
    missing_rows_ = matrix_.letters;
    matrix_.scores.resize(size() * size());
    for (std::string_view line; lines_.next(line);) {
      const Cells cells = split(line, separator_);
      if (!cells.empty()) read_row(cells);
    }
    if (!missing_rows_.empty()) {
      lines_.fail(fmt::format("the matrix has no row for {}", in_quotes(missing_rows_)));
    }
    return std::move(matrix_);
  }

 private:
  [[nodiscard]] std::size_t size() const { return matrix_.letters.size(); }

  /// What stands above them is a title.
  void read_column_letters() {
    for (std::string_view line; lines_.next(line);) {
      const std::size_t mark = line.substr(0, line.find('#')).find_first_of(",;");
      separator_ = mark == std::string_view::npos ? ' ' : line[mark];
      const Cells cells = split(line, separator_);
      if (cells.empty() || !std::all_of(cells.begin(), cells.end(), is_label)) continue;
      for (const std::string& cell : cells) {
        if (matrix_.letters.find(to_upper(cell[0])) != std::string::npos) {
          lines_.fail(fmt::format("two columns are headed {} (case is ignored)", in_quotes(cell)));
        }
        matrix_.letters += to_upper(cell[0]);
      }
      return;
    }
    throw InputError(lines_.name() +
                     ": not a matrix in NCBI layout: no line holds the column letters alone, "
                     "as in 'A C G T'");
  }

  void read_row(const Cells& cells) {
    const bool has_label = is_label(cells.front());
    const std::size_t first = has_label ? 1 : 0;
    if (missing_rows_.empty()) lines_.fail("text after the last row; a comment starts with '#'");
    // NCBI's older files leave the letters out, and keep the order of the columns.
    if (missing_rows_.size() == size()) rows_have_labels_ = has_label;
    if (has_label != rows_have_labels_) {
      lines_.fail(
          fmt::format("the row starts with {}, unlike those before it; a comment starts with '#'",
                      in_quotes(cells.front())));
    }
    const char letter = has_label ? to_upper(cells.front()[0]) : missing_rows_.front();
    const std::size_t row = matrix_.letters.find(letter);
    if (row == std::string::npos) lines_.fail(fmt::format("the row '{}' has no column", letter));
    if (std::erase(missing_rows_, letter) == 0)
      lines_.fail(fmt::format("a second row '{}'", letter));
    if (cells.size() - first != size()) {
      lines_.fail(fmt::format("expected {} scores, found {}", size(), cells.size() - first));
    }
    for (std::size_t column = 0; column < size(); ++column) {
      matrix_.scores[row * size() + column] = parse_score(cells[first + column]);
    }
  }

  Decimal parse_score(std::string cell) {
    // Typeset tables have these for a minus.
    for (const std::string_view dash : {"\u2212", "\u2013"}) {
      if (cell.starts_with(dash)) cell.replace(0, dash.size(), 1, '-');
    }
    if (cell.find_first_not_of("0123456789+-.eE") != std::string::npos) {
      lines_.fail(fmt::format("{} is not a number such as -1.5", in_quotes(cell)));
    }
    try {
      return Decimal::parse(cell);
    } catch (const UsageError& error) {
      lines_.fail(error.what());
    }
  }

  LineReader& lines_;
  SubstitutionMatrix matrix_;
  std::string missing_rows_;
  char separator_ = ' ';
  bool rows_have_labels_ = true;
};

bool is_score_list(std::string_view text) {
  return text.find(',') != std::string_view::npos &&
         text.find_first_not_of("0123456789+-., ") == std::string_view::npos;
}

SubstitutionMatrix parse_score_list(const std::string& text) {
  const Cells cells = split(text, ',');
  std::array<Decimal, 16> pairs;
  if (cells.size() != pairs.size() && cells.size() != pairs.size() + 1) {
    throw UsageError(fmt::format(
        "--matrix: a list needs 16 scores, the rows of A, C, G and T, and may end with one for N; "
        "this has {}",
        cells.size()));
  }
  std::transform(cells.begin(), cells.begin() + pairs.size(), pairs.begin(), Decimal::parse);
  if (cells.size() == pairs.size()) return base_matrix(pairs, std::nullopt);
  return base_matrix(pairs, Decimal::parse(cells.back()));
}

}  // namespace

SubstitutionMatrix parse_matrix(LineReader& lines) { return MatrixReader(lines).read(); }

}  // namespace detail

SubstitutionMatrix load_matrix(const std::string& name_or_path) {
  if (auto matrix = detail::builtin_matrix(name_or_path)) return std::move(*matrix);
  if (name_or_path != "-" && ::access(name_or_path.c_str(), F_OK) != 0) {
    if (detail::is_score_list(name_or_path)) return detail::parse_score_list(name_or_path);
    throw InputError(name_or_path +
                     ": no such file or built-in matrix (BLOSUM45, BLOSUM50, BLOSUM62, BLOSUM80, "
                     "BLOSUM90, PAM30, PAM70, PAM250, HOXD70)");
  }
  detail::LineReader lines(name_or_path);
  return detail::parse_matrix(lines);
}

}  // namespace normalign
