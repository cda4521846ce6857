#pragma once

#include <memory>
#include <span>
#include <vector>

#include "local/exact/scan_filter.hpp"

namespace normalign::detail {

/// Runs a filter over tiles that share their columns. A tile needs nothing from its neighbours,
/// but the one right under the last is faster.
class TileScanner {
 public:
  virtual ~TileScanner() = default;
  /// Hits each path whose score first exceeds the inflow in rows [top, bottom), at that cell or
  /// an earlier one.
  virtual void scan(std::span<const Code> rows, Position top, Position bottom,
                    std::vector<Box>& hits) = 0;
};

/// For columns [left, right). The filter must outlive the scanner.
std::unique_ptr<TileScanner> make_tile_scanner(const ScanFilter& filter, Simd simd,
                                               std::span<const Code> columns, Position left,
                                               Position right);

}  // namespace normalign::detail
