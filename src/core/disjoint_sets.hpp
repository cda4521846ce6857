#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace normalign::detail {

/// Union-find over the numbers below a count.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), std::size_t{0});
  }

  void join(std::size_t a, std::size_t b) {
    a = root(a);
    b = root(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

  struct Numbering {
    std::vector<std::size_t> set_of;
    std::size_t set_count = 0;
  };
  /// Numbers the sets in the order of their first members.
  Numbering numbered() && {
    std::size_t count = 0;
    for (std::size_t item = 0; item < parent_.size(); ++item) {
      parent_[item] = parent_[item] == item ? count++ : parent_[parent_[item]];
    }
    return {std::move(parent_), count};
  }

 private:
  std::size_t root(std::size_t item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  std::vector<std::size_t> parent_;  // Never above the item itself.
};

}  // namespace normalign::detail
