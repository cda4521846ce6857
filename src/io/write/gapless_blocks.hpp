#pragma once

#include <cstdint>
#include <vector>

#include "normalign/alignment.hpp"

namespace normalign::detail {

/// A stretch of matches and mismatches.
struct GaplessBlock {
  std::int64_t target = 0;
  std::int64_t query = 0;
  std::int64_t size = 0;

  [[nodiscard]] std::int64_t target_end() const { return target + size; }
  [[nodiscard]] std::int64_t query_end() const { return query + size; }
};

/// Joins the last block if no gap lies between them.
inline void append_block(std::vector<GaplessBlock>& blocks, const GaplessBlock& block) {
  if (!blocks.empty() && blocks.back().target_end() == block.target &&
      blocks.back().query_end() == block.query) {
    blocks.back().size += block.size;
  } else {
    blocks.push_back(block);
  }
}

/// Appends the blocks of a CIGAR that starts at these positions.
inline void append_blocks(std::vector<GaplessBlock>& blocks, const Cigar& cigar,
                          std::int64_t target, std::int64_t query) {
  for (const auto [op, length] : cigar) {
    if (length > 0 && (op == Op::kMatch || op == Op::kMismatch)) {
      append_block(blocks, {target, query, length});
    }
    if (op != Op::kInsertion) target += length;
    if (op != Op::kDeletion) query += length;
  }
}

}  // namespace normalign::detail
