#include "local/index/target_index.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "runtime/memory.hpp"

namespace normalign::detail {

std::shared_ptr<const SuffixIndex> TargetIndex::block(std::int64_t number, SuffixIndex::Use use) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const SuffixIndex> index = blocks_[number];
  if (index) return index;
  require_more_memory(SuffixIndex::bytes_for(std::min(block_size_, axis_.size())),
                      "this local search");
  // Isolated, so that the thread holding the lock takes up no task that wants it too.
  tbb::this_task_arena::isolate([&] {
    index = std::make_shared<SuffixIndex>(axis_, number * block_size_,
                                          std::min((number + 1) * block_size_, axis_.size()),
                                          keeps_blocks_ ? SuffixIndex::Use() : use);
  });
  if (keeps_blocks_) blocks_[number] = index;
  return index;
}

}  // namespace normalign::detail
