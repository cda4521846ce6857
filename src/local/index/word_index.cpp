#include "local/index/word_index.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <new>
#include <numeric>
#include <utility>

#include "local/problem/tuning.hpp"
#include "normalign/error.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr Position kIndexChunk = Position{1} << 15;
/// A longer range is first dealt to groups of buckets, each of which is then sorted in the cache.
constexpr Position kLongestSmallRange = Position{1} << 17;
constexpr std::int64_t kMostIndexTasks = 64;
constexpr std::int64_t kMostKeptWords = std::int64_t{1} << 22;
constexpr std::size_t kHugePage = std::size_t{1} << 21;
/// A larger bucket of contiguous words is sorted by their hashes.
constexpr std::size_t kLargestScannedBucket = 16;
/// A bucket is fetched this many words before it is read, and its bounds as many before that.
constexpr std::size_t kWordsAhead = 12;
constexpr std::uint32_t kFurthestFlanks = 32;

// Every CPU that we build for has vectors of this size, so there is no kernel to choose.
using FourTags = std::uint32_t __attribute__((vector_size(16)));

/// A bit for each of four entries whose flanks are within `most` of the tag, or whose hash is it.
template <bool kSpaced>
inline unsigned with_like_tags(const std::uint64_t* entries, std::uint32_t tag, std::uint32_t mask,
                               std::uint32_t most) {
  FourTags first;
  FourTags second;
  std::memcpy(&first, entries, sizeof first);
  std::memcpy(&second, entries + 2, sizeof second);
  const FourTags tags = __builtin_shufflevector(first, second, 0, 2, 4, 6);
  const FourTags changed = (tags ^ tag) & mask;
  const FourTags bits =
      (kSpaced ? flank_distance(changed) - (most + 1) : reinterpret_cast<FourTags>(changed == 0)) >>
      31U;
  std::array<std::uint64_t, 2> halves{};
  std::memcpy(halves.data(), &bits, sizeof bits);
  const std::uint64_t both = halves[0] | halves[1] << 2U;
  return static_cast<unsigned>(both | both >> 31U) & 15U;
}

}  // namespace

template <class Value>
WordIndex::Array<Value> WordIndex::unfilled(std::size_t size) {
  const std::size_t bytes = (size + 4) * sizeof(Value);  // A bucket is read four at a time.
  const std::size_t unit = bytes > kHugePage ? kHugePage : alignof(std::max_align_t);
  const std::size_t whole = (bytes / unit + 1) * unit;
  Array<Value> values(static_cast<Value*>(std::aligned_alloc(unit, whole)));
  if (!values) throw std::bad_alloc();
  prefer_huge_pages(values.get(), whole);
  return values;
}

WordIndex::WordIndex(const Code* target, std::span<const Stretch> rows, const WordPattern& pattern,
                     Monitor& monitor, std::span<const Word> sought)
    : pattern_(pattern) {
  if (!rows.empty()) range_ = {rows.front().from, rows.back().to};
  const auto bits_for = [](auto count) {
    return static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(count)));
  };
  tag_bits_ = std::min(64 - bits_for(range_.length()), 32U);
  tag_mask_ = static_cast<std::uint32_t>((Entry{1} << tag_bits_) - 1);
  const auto words =
      static_cast<double>(total_length(rows)) / pattern.target_step / pattern.sparsity;
  const bool is_small = range_.length() <= kLongestSmallRange;
  bucket_bits_ =
      std::clamp(bits_for(std::min(2 * pattern.rarity, is_small ? words : words / 2)), 1U, 28U);
  starts_ = unfilled<std::uint32_t>(std::size_t{1} << bucket_bits_);
  is_small ? build_small(target, rows) : build_large(target, rows, sought, monitor);
}

template <class BucketAt, class EntryAt>
void WordIndex::fill_buckets(std::span<std::uint32_t> starts, std::uint32_t first,
                             std::uint32_t count, const BucketAt& bucket_at,
                             const EntryAt& entry_at) {
  std::fill(starts.begin(), starts.end(), 0);
  starts.front() = first;
  for (std::uint32_t k = 0; k < count; ++k) ++starts[bucket_at(k)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  // Filling each bucket from its end leaves its start behind.
  Entry* const entries = entries_.get();
  for (std::uint32_t k = count; k-- > 0;) entries[--starts[bucket_at(k)]] = entry_at(k);
  if (pattern_.is_spaced) return;
  for (std::size_t bucket = 0; bucket < starts.size(); ++bucket) {
    const std::uint32_t end = bucket + 1 < starts.size() ? starts[bucket + 1] : first + count;
    if (end - starts[bucket] <= kLargestScannedBucket) continue;
    std::sort(entries + starts[bucket], entries + end, [this](Entry a, Entry b) {
      return std::rotr(a, static_cast<int>(tag_bits_)) < std::rotr(b, static_cast<int>(tag_bits_));
    });
  }
}

void WordIndex::build_small(const Code* target, std::span<const Stretch> rows) {
  thread_local std::vector<Word> room;
  const std::span<const Word> words =
      words_in(target, rows, range_, pattern_, pattern_.target_step, room);
  const auto count = static_cast<std::uint32_t>(words.size());
  const std::size_t buckets = std::size_t{1} << bucket_bits_;
  entries_ = unfilled<Entry>(count);
  std::fill_n(&entries_[count], 4, 0);
  starts_[buckets] = count;
  fill_buckets(
      {starts_.get(), buckets}, 0, count,
      [words, shift = 32 - bucket_bits_](std::uint32_t k) { return words[k].hash >> shift; },
      [&](std::uint32_t k) { return entry_of(target, range_.from + words[k].offset, words[k]); });
}

void WordIndex::build_large(const Code* target, std::span<const Stretch> rows,
                            std::span<const Word> sought, Monitor& monitor) {
  const unsigned group_bits = std::min(bucket_bits_, bucket_bits_ > 24 ? 16U : 13U);
  const std::size_t groups = std::size_t{1} << (bucket_bits_ - group_bits);
  const std::int64_t chunks = (range_.length() - 1) / kIndexChunk + 1;
  const std::int64_t tasks = std::min(chunks, kMostIndexTasks);
  std::vector<std::uint32_t> places(tasks * groups);  // By task, then group.
  const unsigned shift = 32 - bucket_bits_;
  std::vector<bool> is_sought(sought.empty() ? 0 : groups << group_bits);
  for (const Word word : sought) is_sought[word.hash >> shift] = true;
  // Sampled words are dear to find, so a small index keeps them from one pass to the next.
  const std::int64_t expected =
      sought.empty() ? total_length(rows) / pattern_.sparsity : std::ssize(sought);
  const bool keeps_words = pattern_.sparsity > 1 && expected <= kMostKeptWords;
  std::vector<std::vector<Word>> kept(keeps_words ? chunks : 0);
  const auto for_each_word = [&](const auto& visit) {
    parallel_for(tasks, [&](std::int64_t task) {
      std::uint32_t* const own = &places[task * groups];
      std::vector<Word> room;
      for (std::int64_t chunk = chunks * task / tasks; chunk < chunks * (task + 1) / tasks;
           ++chunk) {
        const Position from = range_.from + chunk * kIndexChunk;
        std::span<const Word> words = keeps_words ? kept[chunk] : std::span<const Word>();
        if (words.empty()) {
          words = words_in(target, rows, {from, from + kIndexChunk}, pattern_, pattern_.target_step,
                           room);
          const auto is_needless = [&](Word word) { return !is_sought[word.hash >> shift]; };
          if (!sought.empty())
            words = {room.data(),
                     std::remove_if(room.data(), room.data() + words.size(), is_needless)};
          if (keeps_words) kept[chunk].assign(words.begin(), words.end());
        }
        for (const Word word : words) {
          const std::uint32_t bucket = word.hash >> shift;
          visit(own[bucket >> group_bits]++, bucket, from + word.offset, word);
        }
        monitor.poll();
      }
    });
  };
  for_each_word([](std::uint32_t /*place*/, std::uint32_t /*bucket*/, Position /*row*/, Word) {});
  std::vector<std::uint32_t> group_starts(groups + 1);
  std::int64_t total = 0;
  for (std::size_t group = 0; group < groups; ++group) {
    for (std::int64_t task = 0; task < tasks; ++task)
      total += std::exchange(places[task * groups + group], static_cast<std::uint32_t>(total));
    group_starts[group + 1] = static_cast<std::uint32_t>(total);
  }
  if (total > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(fmt::format(
        "the target has {} words, which is too many for one index; search it in parts", total));
  }

  entries_ = unfilled<Entry>(total);
  std::fill_n(&entries_[total], 4, 0);
  const auto buckets = unfilled<std::uint16_t>(total);
  const std::uint32_t within_group = (1U << group_bits) - 1;
  for_each_word([&](std::uint32_t place, std::uint32_t bucket, Position row, Word word) {
    entries_[place] = entry_of(target, row, word);
    buckets[place] = static_cast<std::uint16_t>(bucket & within_group);
  });
  starts_[groups << group_bits] = group_starts.back();
  parallel_for(groups, [&](std::size_t group) {
    const std::uint32_t first = group_starts[group];
    const std::vector<Entry> dealt(&entries_[first], &entries_[group_starts[group + 1]]);
    fill_buckets(
        {&starts_[group << group_bits], within_group + std::size_t{1}}, first,
        static_cast<std::uint32_t>(dealt.size()),
        [own = &buckets[first]](std::uint32_t k) { return own[k]; },
        [own = dealt.data()](std::uint32_t k) { return own[k]; });
    monitor.poll();
  });
}

template <bool kFetches, bool kSpaced>
void WordIndex::screen(const Code* query, std::span<const Word> words, Promising& promising,
                       std::int64_t& places) const {
  const unsigned shift = 32 - bucket_bits_;
  const std::uint32_t* const starts = starts_.get();
  const Entry* const entries = entries_.get();
  const int span = pattern_.span;
  const std::uint32_t tag_mask = tag_mask_;
  const std::uint32_t most = kSpaced ? tuning::kMostFlankDistance : 0;
  const auto bounds_at = [&](std::size_t k) {
    return starts + (words[std::min(k, words.size() - 1)].hash >> shift);
  };
  std::int64_t total = 0;
  for (std::size_t first = 0; first < words.size(); first += 64) {
    std::uint64_t bits = 0;
    for (std::size_t k = first; k < std::min(first + 64, words.size()); ++k) {
      if constexpr (kFetches) {
        __builtin_prefetch(bounds_at(k + 2 * kWordsAhead));
        const Entry* const ahead = entries + *bounds_at(k + kWordsAhead);
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + 3);
      }
      const std::uint32_t* const bounds = starts + (words[k].hash >> shift);
      const std::uint32_t size = bounds[1] - bounds[0];
      const std::uint32_t tag = kSpaced ? flanks_of(query + words[k].offset, span) : words[k].hash;
      const unsigned alike = with_like_tags<kSpaced>(entries + bounds[0], tag, tag_mask, most);
      total += size;
      bits |= std::uint64_t{((alike | 16U) & ((1U << std::min(size, 5U)) - 1)) != 0} << (k % 64);
    }
    promising[first / 64] = bits;
  }
  places += total;
}

std::span<const WordIndex::Entry> WordIndex::bucket_of(std::uint32_t hash,
                                                       std::uint32_t tag) const {
  const std::uint32_t* const bounds = &starts_[hash >> (32 - bucket_bits_)];
  const std::span<const Entry> bucket(&entries_[bounds[0]], bounds[1] - bounds[0]);
  if (pattern_.is_spaced || bucket.size() <= kLargestScannedBucket ||
      (tag_in(bucket.front()) == tag && tag_in(bucket.back()) == tag))
    return bucket;
  const auto own_tag = [this](Entry entry) { return tag_in(entry); };
  return {std::ranges::lower_bound(bucket, tag, {}, own_tag),
          std::ranges::upper_bound(bucket, tag, {}, own_tag)};
}

inline void WordIndex::add_hits(Position column, std::uint32_t hash, std::uint32_t tag,
                                const LookupRules& rules, std::vector<WordHit>& hits,
                                LookupCounts& counts) const {
  const std::span<const Entry> bucket = bucket_of(hash, tag);
  const std::int64_t occurrences =
      pattern_.is_spaced || bucket.size() > kLargestScannedBucket
          ? std::ssize(bucket)
          : std::ranges::count_if(bucket, [&](Entry entry) { return tag_in(entry) == tag; });
  std::int64_t wanted = occurrences;
  if (occurrences > rules.max_occurrences) [[unlikely]] {
    counts.frequent_words.push_back(column);
    wanted = std::min(occurrences, rules.places_if_frequent);
    if (pattern_.is_spaced) counts.places -= occurrences - wanted;
  }
  if (!pattern_.is_spaced) {
    for (auto entry = bucket.begin(); wanted > 0; ++entry) {
      if (tag_in(*entry) != tag) continue;
      hits.push_back({row_of(*entry), column, occurrences});
      --wanted;
    }
    return;
  }
  const std::uint32_t most = rules.screens_flanks ? tuning::kMostFlankDistance : kFurthestFlanks;
  for (std::int64_t first = 0; first < wanted; first += 4) {
    unsigned alike = with_like_tags<true>(&bucket[first], tag, tag_mask_, most);
    for (alike &= (1U << std::min<std::int64_t>(wanted - first, 4)) - 1; alike != 0;
         alike &= alike - 1)
      hits.push_back({row_of(bucket[first + std::countr_zero(alike)]), column, occurrences});
  }
}

void WordIndex::look_up(const Code* query, Position origin, std::span<const Word> words,
                        const LookupRules& rules, std::vector<WordHit>& hits,
                        LookupCounts& counts) const {
  Promising promising;
  if (!pattern_.is_spaced) {
    screen<true, false>(query + origin, words, promising, counts.places);
  } else if (range_.length() > kLongestSmallRange) {
    screen<true, true>(query + origin, words, promising, counts.places);
  } else {
    screen<false, true>(query + origin, words, promising, counts.places);
  }
  for (std::size_t first = 0; first < words.size(); first += 64) {
    std::uint64_t bits = promising[first / 64];
    if (pattern_.is_spaced && !rules.screens_flanks)
      bits = ~std::uint64_t{0} >> (64 - std::min<std::size_t>(words.size() - first, 64));
    for (; bits != 0; bits &= bits - 1) {
      const Word word = words[first + std::countr_zero(bits)];
      const Position column = origin + word.offset;
      add_hits(column, word.hash, tag_of(query, column, word), rules, hits, counts);
    }
  }
}

}  // namespace normalign::detail
