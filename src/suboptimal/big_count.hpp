#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace normalign::detail::suboptimal {

/// A count of any size. Counting paths needs only addition, so the limbs can be decimal.
class BigCount {
 public:
  BigCount() = default;
  static BigCount one() {
    BigCount count;
    count.limbs_.push_back(1);
    return count;
  }

  [[nodiscard]] bool is_zero() const { return limbs_.empty(); }
  /// Keeps the storage for the next sum.
  void clear() { limbs_.clear(); }

  BigCount& operator+=(const BigCount& other) {
    if (limbs_.size() < other.limbs_.size()) limbs_.resize(other.limbs_.size());
    std::uint64_t carry = 0;
    for (std::size_t place = 0; place < limbs_.size(); ++place) {
      const std::uint64_t sum =
          limbs_[place] + (place < other.limbs_.size() ? other.limbs_[place] : 0) + carry;
      carry = sum >= kBase ? 1 : 0;
      limbs_[place] = sum - carry * kBase;
    }
    if (carry != 0) limbs_.push_back(carry);
    return *this;
  }

  [[nodiscard]] std::string to_string() const {
    if (is_zero()) return "0";
    std::string text = std::to_string(limbs_.back());
    for (auto limb = limbs_.rbegin() + 1; limb != limbs_.rend(); ++limb) {
      text += std::to_string(kBase + *limb).substr(1);  // Pads with zeros.
    }
    return text;
  }

 private:
  static constexpr std::uint64_t kBase = 1'000'000'000'000'000'000;
  std::vector<std::uint64_t> limbs_;  ///< Least significant first.
};

}  // namespace normalign::detail::suboptimal
