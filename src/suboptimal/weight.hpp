#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace normalign::detail::suboptimal {

/// A non-negative number with a double's precision and a range that no partition function leaves.
/// Scaling whole rows is not enough, as one row can span more than a double does; and logarithms
/// would cost an exp and a log for each sum.
class Weight {
 public:
  constexpr Weight() = default;
  static constexpr Weight one() { return {1, 0}; }
  static Weight exp(long double logarithm) {
    const long double scale = std::floor(logarithm / kLogStep);
    const long double rest = std::fmin(std::fmax(logarithm - scale * kLogStep, 0), kLogStep);
    return normalized(static_cast<double>(std::exp(rest)), static_cast<std::int64_t>(scale));
  }

  [[nodiscard]] double log() const {
    return static_cast<double>(std::log(static_cast<long double>(mantissa_)) + scale_ * kLogStep);
  }

  /// This over a `whole` that is not zero and not much smaller. A share below 1e-77 may become 0.
  [[nodiscard]] double share_of(const Weight& whole) const {
    if (scale_ < whole.scale_ - 1) return 0;
    const double ratio = mantissa_ / whole.mantissa_;
    if (scale_ == whole.scale_) return ratio;
    return scale_ < whole.scale_ ? ratio / kStep : ratio * kStep;
  }

  [[gnu::always_inline]] friend Weight operator+(const Weight& a, const Weight& b) {
    if (a.scale_ == b.scale_) return normalized(a.mantissa_ + b.mantissa_, a.scale_);
    const Weight& larger = a.scale_ > b.scale_ ? a : b;
    const Weight& smaller = a.scale_ > b.scale_ ? b : a;
    if (smaller.scale_ + 1 < larger.scale_) return larger;
    return normalized(larger.mantissa_ + smaller.mantissa_ / kStep, larger.scale_);
  }

  friend Weight operator*(const Weight& a, const Weight& b) {
    const double mantissa = a.mantissa_ * b.mantissa_;
    return mantissa == 0 ? Weight() : normalized(mantissa, a.scale_ + b.scale_);
  }

 private:
  static constexpr double kStep = 0x1p256;
  static constexpr long double kLogStep = 256 * 0.693147180559945309417232121458176568L;

  constexpr Weight(double mantissa, std::int64_t scale) : mantissa_(mantissa), scale_(scale) {}
  static Weight normalized(double mantissa, std::int64_t scale) {
    return mantissa < kStep ? Weight(mantissa, scale) : Weight(mantissa / kStep, scale + 1);
  }

  // The value is mantissa_ * kStep^scale_, with the mantissa in [1, kStep) unless it is zero.
  double mantissa_ = 0;
  std::int64_t scale_ = std::numeric_limits<std::int64_t>::min() / 2;
};

}  // namespace normalign::detail::suboptimal
