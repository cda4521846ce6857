#include "global/orientation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "core/cigar.hpp"
#include "core/letters.hpp"
#include "global/waypoints.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kMostSampledWords = 16384;
/// Chance gives about two shared words, and hardly ever this many.
constexpr std::int64_t kLeastSharedWords = 8;

constexpr std::array<std::uint8_t, 256> kBaseNumbers = [] {
  std::array<std::uint8_t, 256> numbers{};
  numbers.fill(4);
  for (std::size_t index = 0; const char letter : std::string_view("ACGTacgt")) {
    numbers[byte_of(letter)] = static_cast<std::uint8_t>(index++ % 4);
  }
  numbers['U'] = numbers['u'] = 3;
  return numbers;
}();

/// Calls visit(start, word, reverse complement) for each word that has no unknown base.
template <class Visit>
void for_each_word(std::string_view bases, int length, const Visit& visit) {
  const std::uint64_t mask = (std::uint64_t{1} << 2 * length) - 1;
  std::uint64_t word = 0;
  std::uint64_t reversed = 0;
  std::int64_t first_start = 0;
  for (std::int64_t at = 0; at < std::ssize(bases); ++at) {
    const std::uint64_t base = kBaseNumbers[byte_of(bases[at])];
    if (base > 3) first_start = at + 1;
    word = (word << 2U | (base & 3U)) & mask;
    reversed = reversed >> 2U | (~base & 3U) << 2 * (length - 1);
    if (at + 1 - length >= first_start) visit(at + 1 - length, word, reversed);
  }
}

/// Evenly spaced words of the target, and where each strand of the query has them.
class SharedWords {
 public:
  SharedWords(std::string_view target, std::string_view query) {
    const std::int64_t spacing = std::ssize(target) / kMostSampledWords + 1;
    const std::uint64_t samples = target.size() / spacing + 1;
    const int length = std::max(static_cast<int>(std::bit_width(samples * query.size())) / 2, 8);
    bits_ = static_cast<int>(std::bit_width(samples)) + 3;
    slots_.resize(std::size_t{1} << bits_);
    words_.reserve(samples + 1);
    words_.emplace_back();  // What an empty slot points to.
    std::int64_t next = 0;
    for_each_word(target, length, [&](std::int64_t row, std::uint64_t word, std::uint64_t) {
      if (row < next) return;
      next = row + spacing;
      // Another word in the same slot is forgotten; few are.
      std::uint16_t& slot = slots_[slot_of(word)];
      if (words_[slot].word == word) {
        words_[slot].columns = {kRepeated, kRepeated};
      } else {
        slot = static_cast<std::uint16_t>(words_.size());
        words_.push_back({word, row});
      }
    });
    for_each_word(query, length, [&](std::int64_t at, std::uint64_t word, std::uint64_t reversed) {
      note(word, 0, at);
      note(reversed, 1, std::ssize(query) - at - length);
    });
  }

  /// The words that occur once in each, by ascending row.
  [[nodiscard]] std::vector<Point> on(Strand strand) const {
    std::vector<Point> points;
    for (const Word& word : words_) {
      const std::int64_t column = word.columns[strand == Strand::kPlus ? 0 : 1];
      if (column >= 0) points.push_back({word.row, column});
    }
    return points;
  }

 private:
  static constexpr std::int64_t kAbsent = -1;
  static constexpr std::int64_t kRepeated = -2;

  struct Word {
    std::uint64_t word = ~std::uint64_t{0};
    std::int64_t row = 0;
    std::array<std::int64_t, 2> columns = {kAbsent, kAbsent};
  };

  [[nodiscard]] std::size_t slot_of(std::uint64_t word) const {
    return word * 0x9E3779B97F4A7C15U >> (64 - bits_);
  }

  void note(std::uint64_t word, int strand, std::int64_t column) {
    Word& sample = words_[slots_[slot_of(word)]];
    if (sample.word != word) return;
    sample.columns[strand] = sample.columns[strand] == kAbsent ? column : kRepeated;
  }

  int bits_ = 0;
  std::vector<std::uint16_t> slots_;
  std::vector<Word> words_;
};

/// Where each sequence's start lies in the other.
struct Rotation {
  std::int64_t in_target = 0;
  std::int64_t in_query = 0;
};

/// The rows that lie between neighbours about as far apart in both sequences.
std::int64_t rows_in_step(const std::vector<Point>& chain) {
  std::int64_t total = 0;
  for (std::size_t index = 1; index < chain.size(); ++index) {
    const std::int64_t rows = chain[index].row - chain[index - 1].row;
    const std::int64_t columns = chain[index].column - chain[index - 1].column;
    if (std::abs(rows - columns) * 20 <= rows) total += rows;
  }
  return total;
}

/// Going round the query's origin must gain a twentieth of a chain that has most of the shared
/// words and keeps in step for a third of the way. Scattered repeats give no such chain.
std::optional<Rotation> find_rotation(const std::vector<Point>& points, std::int64_t rows,
                                      std::int64_t columns) {
  std::vector<Point> two_turns;
  for (const Point point : points) {
    two_turns.push_back({point.row, point.column + columns});
    two_turns.push_back(point);
  }
  const std::vector<Point> chain = longest_chain(two_turns);
  const std::int64_t gained = std::ssize(chain) - std::ssize(longest_chain(points));
  if (gained < std::max(kLeastSharedWords, std::ssize(chain) / 20) ||
      chain.size() * 2 < points.size() || rows_in_step(chain) * 3 < std::min(rows, columns)) {
    return std::nullopt;
  }
  const Point after_origin = *std::find_if(chain.begin(), chain.end(),
                                           [&](Point point) { return point.column >= columns; });
  return Rotation{std::max<std::int64_t>(after_origin.row - (after_origin.column - columns), 0),
                  (chain.front().column - chain.front().row % columns + columns) % columns};
}

}  // namespace

std::optional<std::string> orientation_warning(const Sequence& target, const Sequence& query,
                                               const Cigar& cigar) {
  const std::int64_t rows = std::ssize(target.residues);
  const std::int64_t columns = std::ssize(query.residues);
  if (count_columns(cigar).matches * 100 >= std::min(rows, columns) * 97) return std::nullopt;

  const SharedWords shared(target.residues, query.residues);
  const std::vector<Point> plus = shared.on(Strand::kPlus);
  const std::vector<Point> minus = shared.on(Strand::kMinus);
  const bool is_reversed = std::ssize(minus) >= std::max(kLeastSharedWords, 3 * std::ssize(plus));
  const std::optional<Rotation> rotation = find_rotation(is_reversed ? minus : plus, rows, columns);
  if (!is_reversed && !rotation) return std::nullopt;

  std::string fault = is_reversed ? "reverse-complemented (it matches on the minus strand)" : "";
  std::string remedy = is_reversed ? "reverse-complement it" : "";
  if (rotation) {
    fault +=
        fmt::format("{}rotated (it {} about {} bases into the target)", is_reversed ? " and " : "",
                    is_reversed ? "ends" : "starts", rotation->in_target);
    remedy += fmt::format("{}move its first {} bases to its end", is_reversed ? " and then " : "",
                          rotation->in_query);
  }
  return fmt::format("against the target '{}', the query '{}' looks {}; {}, or use local",
                     target.name, query.name, fault, remedy);
}

}  // namespace normalign::detail
