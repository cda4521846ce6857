#pragma once

#include <cstdint>

namespace normalign::detail {

/// One of several equal parts of a list of independent work units.
struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;

  [[nodiscard]] std::int64_t first(std::int64_t units) const { return boundary(units, index); }
  [[nodiscard]] std::int64_t last(std::int64_t units) const { return boundary(units, index + 1); }

 private:
  [[nodiscard]] std::int64_t boundary(std::int64_t units, std::int64_t part) const {
    return units / count * part + units % count * part / count;
  }
};

}  // namespace normalign::detail
