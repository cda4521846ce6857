#include "io/write/cigar_text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace normalign::detail {
namespace {

// Nearly every run is this short, and looking its digits up takes no unpredictable branch.
constexpr std::int64_t kShortRuns = 1000;
constexpr auto kShortRunDigits = [] {
  static_assert(std::endian::native == std::endian::little);
  std::array<std::uint32_t, kShortRuns> table{};
  for (std::uint32_t length = 1; length < kShortRuns; ++length) {
    for (std::uint32_t rest = length; rest > 0; rest /= 10) {
      table[length] = table[length] << 8 | ('0' + rest % 10);
    }
  }
  return table;
}();

/// Gathers short runs, to append them to the text many at a time. The caller keeps the batch's
/// end, so that it can stay in a register.
class RunSpeller {
 public:
  RunSpeller(fmt::memory_buffer& text, const std::function<void()>& on_growth)
      : text_(text), on_growth_(on_growth) {}

  char* begin() { return batch_; }

  [[gnu::always_inline]] char* add(char* end, std::int64_t length, char op) {
    if (length == 0) return end;
    if (length >= kShortRuns || end + 4 > batch_ + sizeof batch_) {
      flush(end);
      append_run(text_, length, op);
      return batch_;
    }
    // One store, to a place that is known already: the next run's loads need not wait for it.
    const int digits = 1 + int{length >= 10} + int{length >= 100};
    const std::uint32_t run = kShortRunDigits[length] | static_cast<std::uint32_t>(op)
                                                            << 8 * digits;
    std::memcpy(end, &run, sizeof run);
    return end + digits + 1;
  }

  void flush(const char* end) {
    text_.append(static_cast<const char*>(batch_), end);
    if (on_growth_) on_growth_();
  }

 private:
  fmt::memory_buffer& text_;
  const std::function<void()>& on_growth_;
  char batch_[4096];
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

void append_cigar(fmt::memory_buffer& text, const Cigar& cigar, bool uses_m,
                  const std::function<void()>& on_growth) {
  RunSpeller runs(text, on_growth);
  char* end = runs.begin();
  std::int64_t pairs = 0;
  for (const auto [op, length] : cigar) {
    if (uses_m) {
      if (op == Op::kMatch || op == Op::kMismatch) {
        pairs += length;
        continue;
      }
      end = runs.add(end, pairs, 'M');
      pairs = 0;
    }
    end = runs.add(end, length, static_cast<char>(op));
  }
  runs.flush(runs.add(end, pairs, 'M'));
}

}  // namespace normalign::detail
