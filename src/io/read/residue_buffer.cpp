#include "io/read/residue_buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

#include "runtime/memory.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kBlockSize = std::size_t{1} << 22;

}  // namespace

void ResidueBuffer::Unmap::operator()(char* block) const { ::munmap(block, kBlockSize); }

void ResidueBuffer::append(std::string_view text) {
  while (!text.empty()) {
    if (size_ == blocks_.size() * kBlockSize) {
      void* const pages =
          ::mmap(nullptr, kBlockSize, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      if (pages == MAP_FAILED) throw std::bad_alloc();
      std::unique_ptr<char, Unmap> block(static_cast<char*>(pages));
      // Page faults would take as long as the parsing, but a small input should not pay for a whole
      // huge page.
      const std::size_t small = blocks_.empty() ? kBlockSize / 4 : 0;
      prefer_huge_pages(block.get() + small, kBlockSize - small);
      blocks_.push_back(std::move(block));
    }
    const std::size_t used = size_ % kBlockSize;
    const std::size_t count = text.copy(blocks_.back().get() + used, kBlockSize - used);
    size_ += count;
    text.remove_prefix(count);
  }
}

std::string ResidueBuffer::take() {
  std::string text;
  text.reserve(size_);
  prefer_huge_pages(text.data(), size_);
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    text.append(blocks_[i].get(), std::min(kBlockSize, size_ - text.size()));
    if (i > 0) blocks_[i].reset();
  }
  blocks_.resize(std::min<std::size_t>(blocks_.size(), 1));
  size_ = 0;
  return text;
}

}  // namespace normalign::detail
