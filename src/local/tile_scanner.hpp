#pragma once

#include <memory>
#include <span>
#include <vector>

#include "local/scan_filter.hpp"

namespace normalign::detail {

/// Runs a filter over tiles that share their columns. A tile needs nothing from its neighbours.
class TileScanner {
 public:
  virtual ~TileScanner() = default;
  /// Appends boxes, relative to the tile, that hold every flagged cell.
  virtual void scan(std::span<const Code> rows, std::vector<Box>& flags) = 0;
};

/// The filter must outlive the scanner.
std::unique_ptr<TileScanner> make_tile_scanner(const ScanFilter& filter, Simd simd,
                                               std::span<const Code> columns);

}  // namespace normalign::detail
