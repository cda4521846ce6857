#include "core/stretch_set.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace normalign::detail {
namespace {

constexpr std::ptrdiff_t kLargestLeaf = 256;

}  // namespace

void StretchSet::add(Position from, Position to) {
  if (leaves_.empty()) {
    leaves_.emplace_back();
    ends_.push_back(to);
  }
  const auto k = std::lower_bound(ends_.begin(), ends_.end() - 1, from) - ends_.begin();
  Stretches& leaf = leaves_[k];
  auto untouched = k + 1;
  for (; untouched < std::ssize(leaves_) && leaves_[untouched].front().from <= to; ++untouched)
    leaf.insert(leaf.end(), leaves_[untouched].begin(), leaves_[untouched].end());
  leaves_.erase(leaves_.begin() + k + 1, leaves_.begin() + untouched);
  ends_.erase(ends_.begin() + k + 1, ends_.begin() + untouched);

  const auto first = std::ranges::lower_bound(leaf, from, {}, &Stretch::to);
  auto last = first;
  for (; last != leaf.end() && last->from <= to; ++last) {
    from = std::min(from, last->from);
    to = std::max(to, last->to);
  }
  leaf.insert(leaf.erase(first, last), {from, to});
  ends_[k] = leaf.back().to;
  if (std::ssize(leaf) < kLargestLeaf) return;
  const auto middle = leaf.begin() + std::ssize(leaf) / 2;
  Stretches lower(leaf.begin(), middle);
  leaf.erase(leaf.begin(), middle);
  ends_.insert(ends_.begin() + k, lower.back().to);
  leaves_.insert(leaves_.begin() + k, std::move(lower));
}

template <class Visit>
void StretchSet::for_each_after(Position from, const Visit& visit) const {
  for (auto k = std::ranges::upper_bound(ends_, from) - ends_.begin(); k < std::ssize(ends_); ++k) {
    const Stretches& leaf = leaves_[k];
    for (auto wall = std::ranges::upper_bound(leaf, from, {}, &Stretch::to); wall != leaf.end();
         ++wall) {
      if (!visit(*wall)) return;
    }
  }
}

Position StretchSet::end_before(Position position) const {
  const auto k = std::ranges::upper_bound(ends_, position) - ends_.begin();
  if (k < std::ssize(ends_) && leaves_[k].front().to <= position)
    return std::prev(std::ranges::upper_bound(leaves_[k], position, {}, &Stretch::to))->to;
  return k == 0 ? 0 : ends_[k - 1];
}

bool StretchSet::touch(Position from, Position to) const {
  const auto k = std::ranges::upper_bound(ends_, from) - ends_.begin();
  return k < std::ssize(ends_) &&
         std::ranges::upper_bound(leaves_[k], from, {}, &Stretch::to)->from < to;
}

std::vector<Stretch> StretchSet::stretches(Position from, Position to) const {
  std::vector<Stretch> found;
  for_each_after(from, [&](Stretch wall) {
    if (wall.from < to) found.push_back(wall);
    return wall.from < to;
  });
  return found;
}

std::vector<Stretch> StretchSet::openings(Position from, Position to) const {
  std::vector<Stretch> found;
  Position start = end_before(from);
  for_each_after(from, [&](Stretch wall) {
    if (start < to && wall.from > from) found.push_back({start, wall.from});
    start = wall.to;
    return start < to;
  });
  if (start < to) found.push_back({start, kBeyondAxes});
  return found;
}

Stretches StretchSet::outside(std::span<const Stretch> stretches, Position shortest) const {
  Stretches parts;
  for (const Stretch& stretch : stretches) {
    for (const auto& [from, to] : openings(stretch.from, stretch.to)) {
      const Stretch part{std::max(from, stretch.from), std::min(to, stretch.to)};
      if (part.length() >= shortest) parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace normalign::detail
