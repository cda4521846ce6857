#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "local/index/suffix_index.hpp"

namespace normalign::detail {

/// A target axis, and its suffix arrays on demand. Several threads may use it at once.
class TargetIndex {
 public:
  /// Unless it `keeps_blocks`, a block lasts only while it is in use.
  TargetIndex(Axis axis, bool keeps_blocks, Position block_size = SuffixIndex::kBlockSize)
      : axis_(std::move(axis)),
        keeps_blocks_(keeps_blocks),
        block_size_(block_size),
        blocks_((axis_.size() - 1) / block_size + 1) {}

  [[nodiscard]] const Axis& axis() const { return axis_; }
  [[nodiscard]] std::int64_t block_count() const { return std::ssize(blocks_); }
  std::shared_ptr<const SuffixIndex> block(std::int64_t number, SuffixIndex::Use use = {});

 private:
  Axis axis_;
  bool keeps_blocks_;
  Position block_size_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<const SuffixIndex>> blocks_;
};

}  // namespace normalign::detail
