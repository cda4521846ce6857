#include "local/chance/tandem_scanner.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace normalign::detail {
namespace {

using Periods = TandemScanner::Periods;

constexpr double kEighths = 8;
/// Within a repeat, the share of bases that copy the one a period back.
constexpr double kCopied = 0.87;
constexpr std::uint8_t kChangePenalty = 14;
/// A repeat is noticed about this far from its start.
constexpr Position kRepeatLead = 12;

Periods larger(Periods a, Periods b) { return a > b ? a : b; }
Periods less_by(Periods scores, std::uint8_t amount) {
  return larger(scores, Periods{} + amount) - amount;
}

bool any_set(Periods bytes) {
  std::array<std::uint64_t, 2> words{};
  std::memcpy(words.data(), &bytes, sizeof bytes);
  return (words[0] | words[1]) != 0;
}

}  // namespace

BaseShares base_shares_of(const Axis& axis) {
  const auto total = static_cast<double>(axis.known_bases());
  const double spare = 1 + total / 400;
  BaseShares shares{};
  for (std::size_t base = 0; base < shares.size(); ++base)
    shares[base] = (static_cast<double>(axis.code_counts()[base]) + spare) / (total + 4 * spare);
  return shares;
}

TandemScanner::TandemScanner(const Axis& axis, int entry_nats)
    : entry_(static_cast<std::uint8_t>(entry_nats * kEighths)) {
  const BaseShares shares = base_shares_of(axis);
  for (std::size_t base = 0; base < shares.size(); ++base) {
    // The mean of the two strands, which so get the same mask.
    const double share = std::clamp((shares[base] + shares[3 - base]) / 2, 0.05, 0.5);
    bases_[base] += static_cast<std::uint8_t>(base);
    rewards_[base] += static_cast<std::uint8_t>(kChangePenalty +
                                                std::lround(kEighths * std::log(kCopied / share)));
  }
}

template <class Visit>
void TandemScanner::scan(const Code* codes, Stretch stretch, const Visit& visit) const {
  static_assert(Axis::kAlignment >= 2 * sizeof(Periods));
  Periods near{};
  Periods far{};
  const auto step = [this](Periods scores, const Code* earlier, Code base) {
    Periods bases;
    std::memcpy(&bases, earlier, sizeof bases);
    return less_by(scores + (reinterpret_cast<Periods>(bases == bases_[base]) & rewards_[base]),
                   kChangePenalty);
  };
  for (Position at = stretch.from; at < stretch.to;) {
    // Four steps cannot overflow a byte.
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k, ++at) {
      if (at == stretch.to) break;
      const Code base = std::min(codes[at], kUnknownBase);
      near = step(near, codes + at - sizeof(Periods), base);
      far = step(far, codes + at - 2 * sizeof(Periods), base);
    }
    const Periods excess = less_by(larger(near, far), entry_);
    if (!any_set(excess)) continue;
    std::uint8_t most = 0;
    for (std::size_t lane = 0; lane < sizeof(Periods); ++lane)
      most = std::max<std::uint8_t>(most, excess[lane]);
    near = less_by(near, most);
    far = less_by(far, most);
    visit(at, most);
  }
}

double TandemScanner::gain(const Code* codes, Stretch stretch) const {
  std::int64_t total = 0;
  scan(codes, stretch, [&](Position /*end*/, int gained) { total += gained; });
  return static_cast<double>(total) / kEighths;
}

void TandemScanner::add_complex_parts(const Code* codes, Stretch stretch, Stretches& parts) const {
  Position from = stretch.from;
  scan(codes, stretch, [&](Position end, int /*gained*/) {
    if (from < end - kRepeatLead) parts.push_back({from, end - kRepeatLead});
    from = end;
  });
  if (from < stretch.to) parts.push_back({from, stretch.to});
}

}  // namespace normalign::detail
