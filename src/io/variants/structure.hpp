#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "io/variants/placed.hpp"

namespace normalign::detail {

struct InvertedStretch {
  const Placed* flank;  ///< The alignment before it in the target.
  BaseRange in_target;
};

/// One end of an alignment, where the query goes on at a distant place of the target.
struct Breakend {
  const Placed* alignment;
  bool is_target_end;  ///< Else it is the alignment's start in the target.

  [[nodiscard]] std::int64_t position() const {
    return is_target_end ? alignment->in_target().end - 1 : alignment->in_target().start;
  }
};

struct BreakendPair {
  Breakend from;
  Breakend to;
};

/// What the places of the alignments tell.
struct Structure {
  /// What is to be applied to the target, in its order: the alignments that lie in no deletion,
  /// and a bridge across each deletion, insertion and replaced stretch.
  std::vector<Placed> pieces;
  std::deque<Alignment> bridges;
  std::vector<InvertedStretch> inversions;
  std::vector<BreakendPair> junctions;
  std::int64_t unknown_gaps = 0;  ///< Those that got no bridge because they hold an N.
};

/// `alignments` are one-to-one and sorted along the target, and must outlive the result.
Structure find_structure(std::span<const Placed> alignments);

}  // namespace normalign::detail
