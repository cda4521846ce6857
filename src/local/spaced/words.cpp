#include "local/spaced/words.hpp"

#include <algorithm>
#include <string_view>

namespace normalign::detail {
namespace {

/// Every pattern is a prefix of this: 1 must match, T may be a transition, 0 is ignored. Most of
/// the ignored bases are three apart, like the third bases of codons.
constexpr std::string_view kLongestPattern = "1T1T01T0110T1T1T01T0110T1T11T111";
constexpr std::uint64_t kHashFactor = 0x9e3779b97f4a7c15;

}  // namespace

SeedPattern SeedPattern::rarer_than(double rarity, double chance_identity) {
  SeedPattern pattern;
  for (const char kind : kLongestPattern) {
    // With A, C, G, T as 0 to 3, the low bit tells pyrimidines from purines.
    pattern.mask = pattern.mask << 2U | (kind == '1' ? 3U : kind == 'T' ? 1U : 0U);
    pattern.rarity *= kind == '1' ? 1 / chance_identity : kind == 'T' ? 2 : 1;
    ++pattern.span;
    if (pattern.rarity >= rarity) break;
  }
  return pattern;
}

WordSource::WordSource(const Axis& axis, std::span<const Stretch> stretches,
                       const SeedPattern& pattern)
    : codes_(axis.codes()), stretches_(stretches), pattern_(pattern) {
  if (!stretches.empty()) range_ = {stretches.front().from, stretches.back().to};
}

std::int64_t WordSource::size_of(std::int64_t chunk) const {
  const Stretch own{start_of(chunk), start_of(chunk + 1)};
  std::int64_t positions = 0;
  for (const Stretch& stretch : overlapping(stretches_, own))
    positions += std::min(stretch.to, own.to) - std::max(stretch.from, own.from);
  return positions / pattern_.sparsity;
}

std::vector<Word> WordSource::words(std::int64_t chunk) const {
  const Stretch own{start_of(chunk), std::min(start_of(chunk + 1), range_.to)};
  const std::span<const Stretch> stretches = overlapping(stretches_, own);
  if (stretches.empty()) return {};
  std::vector<Word> words(own.length() + 1);
  Word* next = words.data();
  const std::uint64_t mask = pattern_.mask;
  const std::uint32_t unused_bits = pattern_.sparsity - 1;
  const Position lead = pattern_.span - 1;
  for (const Stretch& stretch : stretches) {
    const Position end = std::min(stretch.to, own.to + lead);
    Position last = std::max(stretch.from, own.from);
    Position first_whole = last + lead;
    for (std::uint64_t window = 0; last < end; ++last) {
      const Code base = codes_[last];
      if (base >= kUnknownBase) [[unlikely]] {
        first_whole = last + 1 + lead;
        continue;
      }
      window = 4 * window + base;
      const auto hash = static_cast<std::uint32_t>((window & mask) * kHashFactor >> 32U);
      *next = {hash, static_cast<std::uint32_t>(last - lead - own.from)};
      next += static_cast<int>(last >= first_whole) & static_cast<int>((hash & unused_bits) == 0);
    }
  }
  words.resize(next - words.data());
  return words;
}

}  // namespace normalign::detail
