#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "local/spaced/words.hpp"

namespace normalign::detail {

/// A hash table of the words in some chunks. Each entry holds its word's flanks, so that most
/// chance hits are refused without a look at the text.
class WordIndex {
 public:
  struct __attribute__((packed, aligned(4))) Entry {
    std::uint64_t flanks;
    std::uint32_t offset;  ///< From start().
  };

  /// Of chunks [first, last), which span fewer than 2^32 positions.
  WordIndex(const WordSource& source, std::int64_t first, std::int64_t last);

  [[nodiscard]] Position start() const { return start_; }
  /// Every word with this hash, and a few others, in the order of the text.
  [[nodiscard]] std::span<const Entry> bucket(std::uint32_t hash) const {
    const std::uint32_t* const bounds = &starts_[hash >> shift_];
    return {entries_.get() + bounds[0], entries_.get() + bounds[1]};
  }
  void prefetch(std::uint32_t hash) const { __builtin_prefetch(&starts_[hash >> shift_]); }

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  template <class Value>
  using Array = std::unique_ptr<Value[], Free>;

  /// A large array gets whole huge pages: lookups wait mostly for the address of a page.
  template <class Value>
  static Array<Value> unfilled(std::size_t size);
  /// Orders entries [from, to), which are those of one group of buckets.
  void sort_group(std::size_t group, std::uint32_t from, std::uint32_t to,
                  const std::uint16_t* buckets);

  Position start_;
  unsigned shift_ = 0;
  unsigned group_bits_ = 0;
  Array<std::uint32_t> starts_;
  Array<Entry> entries_;
};

}  // namespace normalign::detail
