#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace normalign {

/// An exact decimal of six places. Scores are Decimals so that no rounding decides a comparison.
class Decimal {
 public:
  static constexpr std::int64_t kMillion = 1'000'000;

  constexpr Decimal() = default;
  /// The nearest millionth, so that `options.gap_extend = 0.2` means exactly 0.2.
  /// Throws UsageError for NaN, infinity, a value out of range, or one that would become zero.
  Decimal(double value);  // NOLINT(google-explicit-constructor)

  static constexpr Decimal from_millionths(std::int64_t millionths) {
    Decimal value;
    value.millionths_ = millionths;
    return value;
  }
  /// Reads "6", "-0.2" or "35e-3". Throws UsageError for other text, or for more than six places.
  static Decimal parse(std::string_view text);

  [[nodiscard]] constexpr std::int64_t millionths() const { return millionths_; }
  [[nodiscard]] double to_double() const { return static_cast<double>(millionths_) / kMillion; }
  /// The shortest exact form: "783.4", "-2".
  [[nodiscard]] std::string to_string() const;

  friend constexpr auto operator<=>(const Decimal&, const Decimal&) = default;

 private:
  std::int64_t millionths_ = 0;
};

}  // namespace normalign
