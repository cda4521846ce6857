#include "local/problem/geometry.hpp"

#include <tbb/parallel_sort.h>

namespace normalign::detail {

std::int64_t Region::cells() const {
  std::int64_t columns = 0;
  for (const Span& span : spans) columns += span.width();
  return columns * kStripRows;
}

Box Region::bounds() const {
  Box box{spans.front().row, spans.back().row + kStripRows, Frame::kFar, 0};
  for (const Span& span : spans) {
    box.left = std::min(box.left, span.from);
    box.right = std::max(box.right, span.to);
  }
  return box;
}

void cover(const Box& box, std::vector<Span>& spans) {
  if (box.empty()) return;
  for (Position row = strip_of(box.top); row < box.bottom; row += kStripRows) {
    spans.push_back({row, box.left, box.right});
  }
}

void merge_spans(std::vector<Span>& spans) {
  const auto order = [](const Span& a, const Span& b) {
    return a.row != b.row ? a.row < b.row : a.from < b.from;
  };
  constexpr std::size_t kWorthThreads = std::size_t{1} << 16;
  spans.size() < kWorthThreads ? std::sort(spans.begin(), spans.end(), order)
                               : tbb::parallel_sort(spans.begin(), spans.end(), order);
  std::size_t kept = 0;
  for (const Span& span : spans) {
    if (kept > 0 && spans[kept - 1].row == span.row && spans[kept - 1].to >= span.from) {
      Span& last = spans[kept - 1];
      if (last != span) last = {last.row, last.from, std::max(last.to, span.to)};
    } else {
      spans[kept++] = span;
    }
  }
  spans.resize(kept);
}

DisjointSets::Numbering number_groups(const std::vector<Span>& spans) {
  DisjointSets sets(spans.size());
  std::size_t first_above = 0;
  for (std::size_t index = 0; index < spans.size(); ++index) {
    const Span& span = spans[index];
    const Position row_above = span.row - kStripRows;
    while (spans[first_above].row < row_above ||
           (spans[first_above].row == row_above && spans[first_above].to < span.from)) {
      ++first_above;
    }
    for (std::size_t above = first_above;
         spans[above].row == row_above && spans[above].from < span.to; ++above) {
      sets.join(above, index);
    }
  }
  return std::move(sets).numbered();
}

std::vector<std::vector<Span>> connected_groups(std::vector<Span> spans) {
  const auto [group_of, group_count] = number_groups(spans);
  std::vector<std::vector<Span>> groups(group_count);
  if (group_count == 1) {
    groups.front() = std::move(spans);
    return groups;
  }
  std::vector<std::size_t> sizes(group_count);
  for (const std::size_t group : group_of) ++sizes[group];
  for (std::size_t group = 0; group < group_count; ++group) groups[group].reserve(sizes[group]);
  for (std::size_t index = 0; index < spans.size(); ++index)
    groups[group_of[index]].push_back(spans[index]);
  return groups;
}

}  // namespace normalign::detail
