#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/stretches.hpp"

namespace normalign::detail {

/// The shares of A, C, G and T.
using BaseShares = std::array<double, 4>;

/// Never quite zero.
BaseShares base_shares_of(const Axis& axis);

/// Finds microsatellites and other low-complexity DNA: where copying the base some fixed distance
/// back, up to 32, predicts the sequence better than its composition does.
class TandemScanner {
 public:
  /// Scores are in eighths of a nat, a byte for each period. Every CPU that we build for has
  /// vectors of this size, so there is no kernel to choose.
  using Periods = std::uint8_t __attribute__((vector_size(16)));

  /// A repeat counts once it has gained `entry_nats`, which is at most 12.
  TandemScanner(const Axis& axis, int entry_nats);

  /// What the stretch's repeats gain beyond their entry, in nats.
  [[nodiscard]] double gain(const Code* codes, Stretch stretch) const;
  /// Appends the parts of the stretch that lie outside repeats.
  void add_complex_parts(const Code* codes, Stretch stretch, Stretches& parts) const;

 private:
  /// Calls visit(position, eighths of a nat) wherever a repeat gains.
  template <class Visit>
  void scan(const Code* codes, Stretch stretch, const Visit& visit) const;

  std::uint8_t entry_;
  /// By code, in every byte: the code itself, and a copy's gain over a change's.
  std::array<Periods, kUnknownBase + 1> bases_{};
  std::array<Periods, kUnknownBase + 1> rewards_{};
};

}  // namespace normalign::detail
