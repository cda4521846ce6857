#include "local/spaced/word_index.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <new>
#include <numeric>
#include <utility>

#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Entries are first dealt to groups of 2^this buckets, and each group is then sorted in the cache.
constexpr unsigned kMostGroupBits = 14;
constexpr std::int64_t kChunksPerTask = 32;
constexpr std::size_t kHugePage = std::size_t{1} << 21;

}  // namespace

template <class Value>
WordIndex::Array<Value> WordIndex::unfilled(std::size_t size) {
  const std::size_t bytes = size * sizeof(Value);
  const std::size_t unit = bytes > kHugePage / 4 ? kHugePage : alignof(std::max_align_t);
  const std::size_t whole = (bytes / unit + 1) * unit;
  Array<Value> values(static_cast<Value*>(std::aligned_alloc(unit, whole)));
  if (!values) throw std::bad_alloc();
  prefer_huge_pages(values.get(), whole);
  return values;
}

WordIndex::WordIndex(const WordSource& source, std::int64_t first, std::int64_t last)
    : start_(source.start_of(first)) {
  std::int64_t expected = 2;
  for (std::int64_t chunk = first; chunk < last; ++chunk) expected += source.size_of(chunk);
  const auto bits = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(
      std::clamp(2 * source.pattern().rarity, 2.0, static_cast<double>(expected)))));
  shift_ = 32 - bits;
  group_bits_ = std::min(bits, kMostGroupBits);
  const std::size_t groups = std::size_t{1} << (bits - group_bits_);
  const std::int64_t tasks = (last - first + kChunksPerTask - 1) / kChunksPerTask;

  std::vector<std::uint32_t> places(tasks * groups);  // By task, then group.
  const auto for_each_word = [&](const auto& visit) {
    parallel_for(tasks, [&](std::int64_t task) {
      std::uint32_t* const own = &places[task * groups];
      const std::int64_t from = first + task * kChunksPerTask;
      for (std::int64_t chunk = from; chunk < std::min(from + kChunksPerTask, last); ++chunk) {
        for (const Word word : source.words(chunk)) {
          const std::uint32_t bucket = word.hash >> shift_;
          visit(own[bucket >> group_bits_]++, bucket, source.start_of(chunk) + word.offset);
        }
      }
    });
  };
  for_each_word([](std::uint32_t /*place*/, std::uint32_t /*bucket*/, Position /*position*/) {});
  std::vector<std::uint32_t> group_starts(groups + 1);
  std::uint32_t total = 0;
  for (std::size_t group = 0; group < groups; ++group) {
    for (std::int64_t task = 0; task < tasks; ++task)
      total += std::exchange(places[task * groups + group], total);
    group_starts[group + 1] = total;
  }

  entries_ = unfilled<Entry>(total);
  const auto buckets = unfilled<std::uint16_t>(total);
  const std::uint32_t within_group = (1U << group_bits_) - 1;
  for_each_word([&](std::uint32_t place, std::uint32_t bucket, Position position) {
    entries_[place] = {source.flanks(position), static_cast<std::uint32_t>(position - start_)};
    buckets[place] = static_cast<std::uint16_t>(bucket & within_group);
  });
  starts_ = unfilled<std::uint32_t>((groups << group_bits_) + 1);
  starts_[groups << group_bits_] = total;
  parallel_for(groups, [&](std::size_t group) {
    sort_group(group, group_starts[group], group_starts[group + 1], buckets.get());
  });
}

void WordIndex::sort_group(std::size_t group, std::uint32_t from, std::uint32_t to,
                           const std::uint16_t* buckets) {
  const std::span<std::uint32_t> ends(&starts_[group << group_bits_],
                                      std::size_t{1} << group_bits_);
  std::fill(ends.begin(), ends.end(), 0);
  ends.front() = from;
  for (std::uint32_t k = from; k < to; ++k) ++ends[buckets[k]];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  // Filling each bucket from its end leaves its start behind.
  const std::vector<Entry> dealt(entries_.get() + from, entries_.get() + to);
  for (std::uint32_t k = to; k-- > from;) entries_[--ends[buckets[k]]] = dealt[k - from];
}

}  // namespace normalign::detail
