#include "io/read/residue_scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/plain_bases.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kOpeningSize = 200;

// What a byte is, as bits that can be gathered over a line.
constexpr unsigned kBaseBits = 0x0f;  // One each for A, C, G, and T or U.
constexpr unsigned kUnknown = 0x10;
constexpr unsigned kAminoAcid = 0x20;
constexpr unsigned kNoLetter = 0x40;

constexpr std::array<std::uint8_t, 256> kKinds = [] {
  std::array<std::uint8_t, 256> kinds{};
  kinds.fill(kNoLetter);
  const auto mark = [&kinds](std::string_view letters, std::uint8_t kind) {
    for (const char c : letters) kinds[byte_of(c)] = kinds[byte_of(to_lower(c))] = kind;
  };
  mark("A", 1);
  mark("C", 2);
  mark("G", 4);
  mark("TU", 8);
  mark("N", kUnknown);
  mark("BDHKMRSVWXY", 0);
  mark("EFIJLOPQZ", kAminoAcid);
  return kinds;
}();

unsigned kinds_in(std::string_view text) {
  unsigned kinds = 0;
#pragma GCC unroll 8
  for (const char c : text) kinds |= kKinds[byte_of(c)];
  return kinds;
}

/// Of the letters.
double share_of_bases(std::string_view text) {
  const auto is_base = [](char c) { return (kKinds[byte_of(c)] & (kBaseBits | kUnknown)) != 0; };
  const auto letters = std::count_if(text.begin(), text.end(), is_letter);
  const auto bases = std::count_if(text.begin(), text.end(), is_base);
  return letters == 0 ? 0 : static_cast<double>(bases) / static_cast<double>(letters);
}

std::string describe_fault(std::string_view rest) {
  if (rest.starts_with('>')) {
    return "'>' within a line of sequence; were files joined without a final line break?";
  }
  const std::string character =
      in_quotes(rest.substr(0, std::max<std::size_t>(utf8_size(rest), 1)));
  if (byte_of(rest.front()) < ' ') return fmt::format("binary data ({}) in a sequence", character);
  return fmt::format("{} is not a residue", character);
}

}  // namespace

bool has_amino_acid(std::string_view text) { return (kinds_in(text) & kAminoAcid) != 0; }

bool is_clearly_dna(std::string_view text) {
  return std::popcount(kinds_in(text) & kBaseBits) == 4 && share_of_bases(text) >= 0.9;
}

bool is_clearly_not_dna(std::string_view text) {
  return has_amino_acid(text) && share_of_bases(text) < 0.7;
}

void ResidueScanner::begin_record(std::string_view name, std::int64_t line) {
  records_.begin_record(name, line);
  opening_.clear();
  symbols_ = 0;
  held_stars_ = 0;
  first_gap_line_ = 0;
  met_amino_acid_ = false;
}

void ResidueScanner::end_record() {
  if (first_gap_line_ > 0 && records_.is_selected() && !warned_of_gaps_) {
    records_.warn(first_gap_line_, "ignoring alignment gaps; positions count residues alone");
    warned_of_gaps_ = true;
  }
  records_.end_record();
}

void ResidueScanner::scan_line(std::string_view piece) {
  if (const std::optional<std::string> fault = try_line(piece)) lines_.fail(*fault);
}

std::optional<std::string> ResidueScanner::try_line(std::string_view piece) {
  in_word_ = false;
  in_comment_ = false;
  do {
    const unsigned kinds = are_plain_bases(piece) ? kBaseBits : kinds_in(piece);
    if ((kinds & kAminoAcid) != 0 && !met_amino_acid_ &&
        is_clearly_not_dna(piece.substr(0, piece.find(';')))) {
      met_amino_acid_ = true;
      // Words are made of letters too, so a note or a header with no '>' would pass for residues.
      if (is_clearly_dna(opening_)) {
        return fmt::format("{} is not DNA, as the lines before it are; is a '>' or ';' missing?",
                           in_quotes(piece));
      }
    }
    if ((kinds & kNoLetter) == 0) {
      take_letters(piece);
    } else if (std::optional<std::string> fault = scan_mixed(piece)) {
      return fault;
    }
  } while (!in_comment_ && lines_.next_piece(piece));
  return std::nullopt;
}

std::optional<std::string> ResidueScanner::scan_mixed(std::string_view piece) {
  while (!piece.empty()) {
    const char c = piece.front();
    std::size_t size = 1;
    if (is_letter(c)) {
      while (size < piece.size() && is_letter(piece[size])) ++size;
      take_letters(piece.substr(0, size));
    } else if (c == '.' && dot_ == Dot::kUncalledBase) {
      take_letters("N");
    } else if (c == '-' || c == '.' || c == '~') {
      take_gap();
    } else if (c == '*' && records_.expects_aligned_rows()) {
      take_letters("*");
    } else if (c == '*') {
      ++held_stars_;
      ++symbols_;
    } else if (c == ';' && !in_word_) {
      in_comment_ = true;
      break;
    } else if (is_digit(c)) {
      if (in_word_) return fmt::format("the digit '{}' follows a letter, so it is no position", c);
    } else {
      size = blank_size(piece);
      if (size == 0) return describe_fault(piece);
      in_word_ = false;
    }
    piece.remove_prefix(size);
  }
  return std::nullopt;
}

void ResidueScanner::take_gap() {
  ++symbols_;
  if (records_.expects_aligned_rows()) {
    records_.append("-");
  } else if (first_gap_line_ == 0) {
    first_gap_line_ = lines_.line_number();
  }
}

void ResidueScanner::take_letters(std::string_view letters) {
  if (letters.empty()) return;
  for (; held_stars_ > 0; --held_stars_) records_.append("*");
  records_.append(letters);
  if (opening_.size() < kOpeningSize) {
    const auto known =
        std::find_if(letters.begin(), letters.end(), [](char c) { return to_upper(c) != 'N'; });
    opening_ += std::string_view(known, letters.end()).substr(0, kOpeningSize);
  }
  symbols_ += std::ssize(letters);
  in_word_ = true;
}

}  // namespace normalign::detail
