#include "io/write/cigar_text.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace normalign::detail {
namespace {

// Nearly every run is this short, and looking its digits up takes no unpredictable branch.
constexpr std::int64_t kShortRuns = 1000;
constexpr auto kShortRunDigits = [] {
  std::array<std::array<char, 4>, kShortRuns> table{};
  for (int length = 1; length < kShortRuns; ++length) {
    std::size_t size = 0;
    for (const int unit : {100, 10, 1}) {
      if (length >= unit) table[length][size++] = static_cast<char>('0' + length / unit % 10);
    }
  }
  return table;
}();

/// Gathers short runs, to append them to the text many at a time.
class RunSpeller {
 public:
  explicit RunSpeller(fmt::memory_buffer& text) : text_(text) {}

  void add(std::int64_t length, char op) {
    if (length == 0) return;
    if (length >= kShortRuns || size_ + 4 > batch_.size()) {
      flush();
      append_run(text_, length, op);
      return;
    }
    char* const start = batch_.data() + size_;
    const std::size_t digits = 1 + std::size_t{length >= 10} + std::size_t{length >= 100};
    size_ += digits + 1;
    std::memcpy(start, kShortRunDigits[length].data(), 4);
    start[digits] = op;
  }

  void flush() { text_.append(batch_.data(), batch_.data() + std::exchange(size_, 0)); }

 private:
  fmt::memory_buffer& text_;
  std::array<char, 1024> batch_{};
  std::size_t size_ = 0;
};

}  // namespace

void append_run(fmt::memory_buffer& text, std::int64_t length, char op) {
  constexpr std::int64_t kLongestRun = (1 << 28) - 1;
  for (; length > 0; length -= kLongestRun) {
    const fmt::format_int digits(std::min(length, kLongestRun));
    text.append(digits.data(), digits.data() + digits.size());
    text.push_back(op);
  }
}

void append_cigar(fmt::memory_buffer& text, const Cigar& cigar, bool uses_m) {
  RunSpeller runs(text);
  std::int64_t pairs = 0;
  for (const auto [op, length] : cigar) {
    if (uses_m && (op == Op::kMatch || op == Op::kMismatch)) {
      pairs += length;
      continue;
    }
    runs.add(std::exchange(pairs, 0), 'M');
    runs.add(length, static_cast<char>(op));
  }
  runs.add(pairs, 'M');
  runs.flush();
}

}  // namespace normalign::detail
