#include "core/stretch_set.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>
#include <vector>

namespace normalign::detail {
namespace {

/// The whole runs of `wanted` that have a position in the range. The last place stands for all
/// beyond.
Stretches runs_in(const std::vector<char>& is_held, bool wanted, Stretch range) {
  Stretches runs;
  for (Position at = range.from; at < range.to; ++at) {
    if ((is_held[at] != 0) != wanted) continue;
    Position from = at;
    while (from > 0 && is_held[from - 1] == is_held[at]) --from;
    while (at < std::ssize(is_held) && is_held[at] == is_held[from]) ++at;
    runs.push_back({from, at == std::ssize(is_held) ? kBeyondAxes : at});
  }
  return runs;
}

TEST(StretchSet, IsLikeAFlagForEachPosition) {
  constexpr int kSize = 40'000;
  std::mt19937 random(1);
  const auto below = [&](Position end) { return static_cast<Position>(random() % end); };
  StretchSet set;
  std::vector<char> is_held(2 * std::size_t{kSize});
  for (int round = 0; round < 6000; ++round) {
    const Position start = below(kSize);
    const Position length = 1 + below(round > 4000 && below(100) == 0 ? 9000 : 4);
    set.add(start, start + length);
    std::fill_n(is_held.begin() + start, length, 1);
    const Position from = below(kSize);
    const Stretch range{from, from + std::array{1, 3, 30, 3000}[round % 4]};
    const Stretches held = runs_in(is_held, true, range);
    ASSERT_TRUE(set.stretches(range.from, range.to) == held) << round;
    ASSERT_TRUE(set.openings(range.from, range.to) == runs_in(is_held, false, range)) << round;
    ASSERT_EQ(set.touch(range.from, range.to), !held.empty()) << round;
  }
}

}  // namespace
}  // namespace normalign::detail
