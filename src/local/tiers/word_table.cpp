#include "local/tiers/word_table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>
#include <vector>

#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Lookups are staged in batches, so that their cache misses overlap.
constexpr std::size_t kLookupBatch = 128;
constexpr std::size_t kLargestScannedBucket = 16;
constexpr Position kSamplesInTask = Position{1} << 18;
constexpr std::uint64_t kHashBits = 0xFFFFFFFF00000000;

/// Hashes a word straight from its codes, eight at a time. An axis's padding keeps it in bounds.
class WordHash {
 public:
  explicit WordHash(int length) {
    for (int k = 0; k < length; ++k) masks_[k / 8] |= std::uint64_t{0xFF} << (k % 8 * 8);
  }

  /// False if the word has anything but A, C, G and T.
  bool operator()(const Code* codes, std::uint64_t& hash) const {
    std::array<std::uint64_t, kParts> parts;
    for (std::size_t k = 0; k < kParts; ++k) {
      std::memcpy(&parts[k], codes + 8 * k, sizeof parts[k]);
      parts[k] &= masks_[k];
    }
    const std::uint64_t packed = (parts[0] | parts[1] << 2U | parts[2] << 4U) * 0x9E3779B97F4A7C15;
    hash = (packed ^ packed >> 32U) * 0xD6E8FEB86659FD93 & kHashBits;
    return ((parts[0] | parts[1] | parts[2]) & 0xFCFCFCFCFCFCFCFC) == 0;
  }

 private:
  static constexpr std::size_t kParts = WordSampling::kLongestWord / 8;
  std::array<std::uint64_t, kParts> masks_{};
};

template <class Value>
std::unique_ptr<Value[]> unfilled_array(std::size_t size) {
  std::unique_ptr<Value[]> values(new Value[size]);
  prefer_huge_pages(values.get(), size * sizeof(Value));
  return values;
}

}  // namespace

WordTable::WordTable(const Axis& target, WordSampling sampling, Monitor& monitor)
    : target_(target.codes()), sampling_(sampling) {
  const Position samples =
      std::max<Position>(target.size() - sampling.kLongestWord, 0) / sampling.target_step;
  bucket_bits_ =
      std::clamp(static_cast<int>(std::bit_width(static_cast<std::size_t>(samples))) - 1, 1, 30);
  // Entries go first to partitions, each of which is then sorted within the cache.
  partition_bits_ = std::clamp(bucket_bits_ - 13, 1, 11);
  const std::size_t partitions = std::size_t{1} << partition_bits_;
  const auto tasks = static_cast<std::size_t>(samples / kSamplesInTask + 1);

  std::vector<std::vector<std::size_t>> next(tasks, std::vector<std::size_t>(partitions));
  const auto for_each_entry = [&](const auto& visit) {
    parallel_for(tasks, [&](std::size_t task) {
      const WordHash hash_of(sampling.word);
      const int shift = 64 - partition_bits_;
      std::size_t* const own = next[task].data();
      const Position first = static_cast<Position>(task) * kSamplesInTask;
      const Position last = std::min(first + kSamplesInTask, samples);
      const Code* word = target_ + first * sampling.target_step;
      for (Position sample = first; sample < last; ++sample, word += sampling.target_step) {
        if (Entry hash = 0; hash_of(word, hash)) visit(own[hash >> shift], hash | sample);
      }
      monitor.poll();
    });
  };
  for_each_entry([](std::size_t& count, Entry /*entry*/) { ++count; });
  std::vector<std::size_t> starts(partitions + 1);
  std::size_t total = 0;
  for (std::size_t partition = 0; partition < partitions; ++partition) {
    for (std::vector<std::size_t>& own : next) total += std::exchange(own[partition], total);
    starts[partition + 1] = total;
  }
  entries_ = unfilled_array<Entry>(total + 1);
  for_each_entry(
      [entries = entries_.get()](std::size_t& place, Entry entry) { entries[place++] = entry; });

  bucket_starts_ = unfilled_array<std::uint32_t>((std::size_t{1} << bucket_bits_) + 1);
  bucket_starts_[std::size_t{1} << bucket_bits_] = static_cast<std::uint32_t>(total);
  parallel_for(partitions, [&](std::size_t partition) {
    sort_partition(partition, starts[partition], starts[partition + 1]);
    monitor.poll();
  });
}

void WordTable::sort_partition(std::size_t partition, std::size_t first, std::size_t last) {
  const std::size_t buckets = std::size_t{1} << (bucket_bits_ - partition_bits_);
  Entry* const entries = entries_.get();
  std::uint32_t* const starts = bucket_starts_.get();
  std::uint32_t* const own = starts + partition * buckets;
  const std::vector<Entry> unsorted(entries + first, entries + last);
  std::fill_n(own, buckets, 0);
  for (const Entry entry : unsorted) ++starts[bucket_of(entry)];
  own[0] += static_cast<std::uint32_t>(first);
  std::partial_sum(own, own + buckets, own);
  for (auto entry = unsorted.rbegin(); entry != unsorted.rend(); ++entry)
    entries[--starts[bucket_of(*entry)]] = *entry;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    const std::size_t end = bucket + 1 < buckets ? own[bucket + 1] : last;
    if (end - own[bucket] > kLargestScannedBucket) std::sort(entries + own[bucket], entries + end);
  }
}

void WordTable::look_up(const Axis& query, Position from, Position to, std::int64_t max_occurrences,
                        const std::function<bool(std::span<const WordHit>)>& take) const {
  struct Lookup {
    Position column;
    Entry hash;
    const Entry* first;
    const Entry* last;
  };
  std::array<Lookup, kLookupBatch> batch;
  std::vector<WordHit> hits;
  const WordHash hash_of(sampling_.word);
  const Position step = sampling_.query_step;
  to = std::min(to, query.size() - Axis::kAlignment);
  for (Position column = (from + step - 1) / step * step; column < to;) {
    std::size_t size = 0;
    for (; column < to && size < batch.size(); column += step) {
      Lookup& lookup = batch[size];
      lookup.column = column;
      size += hash_of(query.codes() + column, lookup.hash) ? 1 : 0;
      __builtin_prefetch(&bucket_starts_[bucket_of(lookup.hash)]);
    }
    const std::span<Lookup> lookups(batch.data(), size);
    for (Lookup& lookup : lookups) {
      lookup.first = &entries_[bucket_starts_[bucket_of(lookup.hash)]];
      lookup.last = &entries_[bucket_starts_[bucket_of(lookup.hash) + 1]];
      __builtin_prefetch(lookup.first);
    }
    hits.clear();
    for (auto [own_column, hash, first, last] : lookups) {
      if (static_cast<std::size_t>(last - first) > kLargestScannedBucket) {
        first = std::lower_bound(first, last, hash);
        last = std::upper_bound(first, last, hash | ~kHashBits);
        if (last - first > max_occurrences) continue;
      }
      const auto earlier_hits = std::ssize(hits);
      for (; first != last; ++first) {
        if ((*first & kHashBits) != hash) continue;
        hits.push_back(
            {static_cast<Position>(*first & ~kHashBits) * sampling_.target_step, own_column});
        __builtin_prefetch(target_ + hits.back().row);
      }
      if (std::ssize(hits) - earlier_hits > max_occurrences) hits.resize(earlier_hits);
    }
    if (!take(hits)) return;
  }
}

}  // namespace normalign::detail
