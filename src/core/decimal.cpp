#include "normalign/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "normalign/error.hpp"

namespace normalign {
namespace {

constexpr int kPlaces = 6;
constexpr std::int64_t kMostWhole = 9'000'000'000'000;
constexpr std::int64_t kMostMillionths = kMostWhole * Decimal::kMillion;

[[noreturn]] void refuse(std::string_view text, const char* reason) {
  throw UsageError("'" + std::string(text) + "' " + reason);
}

bool all_digits(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; });
}

/// Removes a leading sign, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

}  // namespace

Decimal::Decimal(double value) {
  if (!std::isfinite(value)) throw UsageError("a value must be a finite number");
  if (std::abs(value) > static_cast<double>(kMostWhole)) throw UsageError("a value is too large");
  // Scaling the parts separately keeps a large whole number exact.
  double whole = 0;
  const double fraction = std::modf(value, &whole);
  millionths_ = static_cast<std::int64_t>(whole) * kMillion + std::llround(fraction * kMillion);
  if (millionths_ == 0 && value != 0) {
    throw UsageError("a value is too small: at six decimal places it would become zero");
  }
}

Decimal Decimal::parse(std::string_view text) {
  std::string_view number = text;
  const bool negative = take_sign(number);

  std::int64_t shift = kPlaces;
  if (const std::size_t mark = number.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view power = number.substr(mark + 1);
    number = number.substr(0, mark);
    const bool divides = take_sign(power);
    if (power.empty() || !all_digits(power)) refuse(text, "is not a number");
    int exponent = 0;
    if (std::from_chars(power.data(), power.data() + power.size(), exponent).ec != std::errc()) {
      refuse(text, "is out of range");
    }
    shift += divides ? -exponent : exponent;
  }

  std::string digits(number);
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    shift -= static_cast<std::int64_t>(digits.size() - point);
  }
  if (digits.empty() || !all_digits(digits)) refuse(text, "is not a number");
  for (; !digits.empty() && digits.back() == '0'; digits.pop_back()) ++shift;
  if (digits.empty()) return {};
  if (shift < 0) refuse(text, "has more than six decimal places");

  std::int64_t value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
    refuse(text, "is too large");
  }
  for (; shift > 0 && value <= kMostMillionths / 10; --shift) value *= 10;
  if (shift > 0 || value > kMostMillionths) refuse(text, "is too large");
  return from_millionths(negative ? -value : value);
}

std::string Decimal::to_string() const {
  std::string text = millionths_ < 0 ? "-" : "";
  text += std::to_string(std::abs(millionths_ / kMillion));
  if (const std::int64_t fraction = std::abs(millionths_ % kMillion); fraction != 0) {
    text += '.' + std::to_string(kMillion + fraction).substr(1);
    text.erase(text.find_last_not_of('0') + 1);
  }
  return text;
}

}  // namespace normalign
