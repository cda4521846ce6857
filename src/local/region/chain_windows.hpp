#pragma once

#include <vector>

#include "local/anchor/anchor.hpp"

namespace normalign::detail {

/// How far a path may stray from the anchors of its chain.
struct WindowRules {
  Position margin = 0;  ///< Diagonals on each side of an anchor.
  /// Beside a gap, an anchor is doubted for this many rows, and for the gap's length up to the
  /// next.
  Position least_doubt = 0;
  Position most_doubt = 0;
};

/// A stretch of a chain's path that is left to dynamic programming, from corner to corner.
struct Window {
  Box box;
  std::size_t first_anchor = 0;  ///< Those that its corners lie on.
  std::size_t last_anchor = 0;
};

/// Everywhere else the path stays on its diagonal: through long exact matches that are clear of the
/// other anchors, and between them where there are too few mismatches to repay two gaps.
std::vector<Window> windows_along(const LocalProblem& problem, std::span<const Anchor> chain,
                                  const WindowRules& rules);

/// The window's cells along its anchors and between them: a span for each strip from its first row.
void lay_window(const Window& window, std::span<const Anchor> chain, const WindowRules& rules,
                std::vector<Span>& spans);

}  // namespace normalign::detail
