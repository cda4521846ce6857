#include "io/write/cigar_text.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace normalign::detail {

void append_run(fmt::memory_buffer& text, std::int64_t length, char op) {
  constexpr std::int64_t kLongestRun = (1 << 28) - 1;
  constexpr std::size_t kMostDigits = 9;
  for (; length > 0; length -= kLongestRun) {
    const std::size_t size = text.size();
    text.resize(size + kMostDigits + 1);
    char* const start = text.data() + size;
    const auto piece = static_cast<std::uint32_t>(std::min(length, kLongestRun));
    char* const end = std::to_chars(start, start + kMostDigits, piece).ptr;
    *end = op;
    text.resize(static_cast<std::size_t>(end + 1 - text.data()));
  }
}

void append_cigar(fmt::memory_buffer& text, const Cigar& cigar, bool uses_m) {
  std::int64_t pairs = 0;
  for (const auto [op, length] : cigar) {
    if (uses_m && (op == Op::kMatch || op == Op::kMismatch)) {
      pairs += length;
      continue;
    }
    append_run(text, std::exchange(pairs, 0), 'M');
    append_run(text, length, static_cast<char>(op));
  }
  append_run(text, pairs, 'M');
}

}  // namespace normalign::detail
