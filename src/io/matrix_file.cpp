#include "io/matrix_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <vector>

#include "core/builtin_matrices.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

using Words = std::vector<std::string_view>;

Words split(std::string_view line) {
  Words words;
  for (std::string_view word = take_word(line); !word.empty() && !word.starts_with('#');
       word = take_word(line)) {
    words.push_back(word);
  }
  return words;
}

bool is_label(std::string_view word) { return word.size() == 1 && word[0] > ' ' && word[0] <= '~'; }

std::string read_column_letters(LineReader& lines) {
  for (std::string_view line; lines.next(line);) {
    const Words words = split(line);
    if (words.empty()) continue;
    if (!std::all_of(words.begin(), words.end(), is_label)) lines.fail("expected column letters");
    std::string letters;
    for (const std::string_view word : words) {
      if (letters.find(to_upper(word[0])) != std::string::npos) {
        lines.fail(fmt::format("two columns are headed {}", in_quotes(word)));
      }
      letters += to_upper(word[0]);
    }
    return letters;
  }
  throw InputError(lines.name() + ": the file holds no matrix");
}

}  // namespace

SubstitutionMatrix parse_matrix(LineReader& lines) {
  SubstitutionMatrix matrix{lines.name(), read_column_letters(lines), {}};
  const std::size_t size = matrix.letters.size();
  matrix.scores.resize(size * size);
  std::string missing = matrix.letters;
  for (std::string_view line; lines.next(line);) {
    const Words words = split(line);
    if (words.empty()) continue;
    const char letter = to_upper(words[0][0]);
    if (!is_label(words[0]) || std::erase(missing, letter) == 0) lines.fail("unexpected row");
    if (words.size() != size + 1) lines.fail(fmt::format("expected {} scores", size));
    for (std::size_t column = 0; column < size; ++column) {
      try {
        matrix.scores[matrix.letters.find(letter) * size + column] =
            Decimal::parse(words[column + 1]);
      } catch (const UsageError& error) {
        lines.fail(error.what());
      }
    }
  }
  if (!missing.empty()) lines.fail(fmt::format("no row for {}", in_quotes(missing)));
  return matrix;
}

}  // namespace normalign::detail

normalign::SubstitutionMatrix normalign::load_matrix(const std::string& name_or_path) {
  if (auto matrix = detail::builtin_matrix(detail::to_upper(name_or_path))) return *matrix;
  if (name_or_path != "-" && ::access(name_or_path.c_str(), F_OK) != 0) {
    throw InputError(name_or_path +
                     ": no such file or built-in matrix (BLOSUM45, BLOSUM50, BLOSUM62, BLOSUM80, "
                     "BLOSUM90, PAM30, PAM70, PAM250)");
  }
  detail::LineReader lines(name_or_path);
  return detail::parse_matrix(lines);
}
