#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace normalign::detail {

/// The positions of one record that earlier alignments have taken.
class CoveredPositions {
 public:
  using Range = std::pair<std::int64_t, std::int64_t>;

  /// The parts of [start, end) that are not taken, in order.
  [[nodiscard]] std::vector<Range> free_parts(std::int64_t start, std::int64_t end) const {
    std::vector<Range> free;
    for (auto next = start_by_end_.upper_bound(start);
         next != start_by_end_.end() && next->second < end; ++next) {
      if (start < next->second) free.emplace_back(start, next->second);
      start = next->first;
    }
    if (start < end) free.emplace_back(start, end);
    return free;
  }

  /// Takes [start, end), and gives what were its free parts.
  std::vector<Range> take(std::int64_t start, std::int64_t end) {
    std::vector<Range> free = free_parts(start, end);
    auto next = start_by_end_.lower_bound(start);
    for (; next != start_by_end_.end() && next->second <= end; next = start_by_end_.erase(next)) {
      start = std::min(start, next->second);
      end = std::max(end, next->first);
    }
    start_by_end_[end] = start;
    return free;
  }

 private:
  std::map<std::int64_t, std::int64_t> start_by_end_;
};

}  // namespace normalign::detail
