#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "normalign/alignment.hpp"
#include "normalign/execution.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"

namespace normalign {

/// Each member is the flag of the same name.
struct BlocksOptions {
  Scoring scoring;    ///< Match, mismatch and gap scores, and the alphabet.
  Decimal slack;      ///< How far below the optimum an alignment may score.
  Decimal tau;        ///< The column score that separates the kinds of block.
  Decimal psi = 2.0;  ///< Omega is the sum over the blocks of length to this power.
};

/// A maximal run of columns that all score above tau, at it, or below it.
/// The first column of a gap bears the cost of opening it.
struct Block {
  char kind = '=';          ///< '+', '=' or '-'.
  std::int64_t length = 0;  ///< In columns.

  friend bool operator==(const Block&, const Block&) = default;
};

/// The global alignments of one score.
struct Layer {
  Decimal layer;              ///< The optimal score minus theirs.
  std::string count;          ///< How many there are, in decimal digits.
  Alignment alignment;        ///< One with the greatest omega.
  double omega = 0;           ///< The sum over its blocks of length to the power psi.
  std::vector<Block> blocks;  ///< Those of `alignment`, in order.
};

struct BlocksResult {
  std::vector<Layer> layers;  ///< Those that hold an alignment, from layer 0 on.
  std::size_t winner = 0;     ///< The index of the first layer with the greatest omega.
};

/// The alignment of greatest omega for each score within the slack of the optimum.
BlocksResult blocks(const Sequence& target, const Sequence& query,
                    const BlocksOptions& options = {}, const Execution& execution = {});

}  // namespace normalign
