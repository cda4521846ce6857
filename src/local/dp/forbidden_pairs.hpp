#pragma once

#include "local/dp/box_index.hpp"

namespace normalign::detail {

/// The cells in which residues may not pair, though a gap may pass.
struct ForbiddenPairs {
  BoxIndex boxes;
  /// If set, the boxes are square, and only the main diagonal of each is forbidden.
  bool are_diagonals = false;
};

}  // namespace normalign::detail
