#include "local/exact/edit_bound.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <deque>

namespace normalign::detail {
namespace {

constexpr Position kEditTile = 64;

/// The fewest differences between a tile of the query and any stretch of some rows, by Myers's
/// bit-parallel algorithm.
std::int64_t fewest_edits(const Code* tile, const Code* target, Stretch rows) {
  std::array<std::uint64_t, kUnknownBase + 1> places{};
  for (Position k = 0; k < kEditTile; ++k)
    places[std::min(tile[k], kUnknownBase)] |= std::uint64_t{1} << k;
  places.back() = 0;
  std::uint64_t rises = ~std::uint64_t{0};
  std::uint64_t falls = 0;
  std::int64_t edits = kEditTile;
  std::int64_t fewest = edits;
  for (Position row = rows.from; row < rows.to; ++row) {
    const std::uint64_t matches = places[std::min(target[row], kUnknownBase)];
    const std::uint64_t level = (((matches & rises) + rises) ^ rises) | matches | falls;
    const std::uint64_t grows = falls | ~(level | rises);
    const std::uint64_t shrinks = rises & level;
    edits += static_cast<std::int64_t>(grows >> 63U) - static_cast<std::int64_t>(shrinks >> 63U);
    fewest = std::min(fewest, edits);
    rises = shrinks << 1U | ~(level | grows << 1U);
    falls = grows << 1U & level;
  }
  return fewest;
}

}  // namespace

bool may_hold_copy(const LocalProblem& problem, Position column, Stretch diagonals,
                   Position shortest, Decimal identity) {
  const std::int64_t kept = identity.millionths();
  const std::int64_t changed = Decimal::kMillion - kept;
  const Position fewest_tiles = (shortest * kept / Decimal::kMillion + 1) / kEditTile - 1;
  if (fewest_tiles < 1) return true;
  const auto edits_at = [&](Position left) {
    if (left < 0 || left + kEditTile > problem.query.size()) return kEditTile;
    return fewest_edits(problem.query.codes() + left, problem.target.codes(),
                        {std::max<Position>(left - diagonals.to, 0),
                         std::min(left + kEditTile - diagonals.from + 1, problem.target.size())});
  };
  std::deque<std::int64_t> edits{edits_at(column)};
  for (const Position step : {-kEditTile, kEditTile}) {
    std::int64_t left_over = 2 * shortest * changed / Decimal::kMillion;
    for (Position away = step; left_over >= 0 && std::abs(away) < 2 * shortest; away += step) {
      const std::int64_t more = edits_at(column + away);
      step < 0 ? edits.push_front(more) : edits.push_back(more);
      left_over -= more;
    }
  }
  // Beside its whole tiles, the alignment has less than two more.
  for (auto first = edits.begin(); first != edits.end(); ++first) {
    std::int64_t total = 0;
    for (Position tiles = 1; tiles <= edits.end() - first; ++tiles) {
      total += first[tiles - 1];
      if (tiles >= fewest_tiles && total * kept <= (tiles + 2) * kEditTile * changed) return true;
    }
  }
  return false;
}

}  // namespace normalign::detail
