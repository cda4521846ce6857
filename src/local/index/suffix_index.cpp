#include "local/index/suffix_index.hpp"

#include <divsufsort.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <new>
#include <numeric>
#include <utility>

#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail {

namespace {

/// Up to this length, a radix sort on every thread beats libdivsufsort, and its keys are worth
/// their memory.
constexpr std::size_t kLongestKeyedText = std::size_t{1} << 25;
/// In bytes compared in vain, for each suffix. Long repeats soon use it up.
constexpr std::int64_t kComparisonBudget = 256;
constexpr std::size_t kSortingTasks = 16;

struct OverBudget {};

/// Calls visit(bases, suffix) for suffixes [first, end), last first, with 32 bases of each, the
/// first highest. If an unknown base cuts them short, they sort last among those that go on with T.
template <class Visit>
void for_each_suffix(std::span<const Code> text, std::size_t first, std::size_t end,
                     const Visit& visit) {
  const auto extended = [](std::uint64_t bases, Code base) {
    return base >= kUnknownBase ? ~std::uint64_t{0} : bases >> 2U | std::uint64_t{base} << 62U;
  };
  std::uint64_t bases = ~std::uint64_t{0};
  for (std::size_t at = std::min(end + 32, text.size()); at > end; --at)
    bases = extended(bases, text[at - 1]);
  for (std::size_t suffix = end; suffix-- > first;) {
    bases = extended(bases, text[suffix]);
    if (text[suffix] < kUnknownBase) visit(bases, static_cast<std::int32_t>(suffix));
  }
}

/// Throws OverBudget once it has compared too much.
void sort_by_text(std::span<const Code> text, std::span<std::int32_t> suffixes,
                  std::atomic<std::int64_t>& budget) {
  std::sort(suffixes.begin(), suffixes.end(), [&](std::int32_t a, std::int32_t b) {
    const std::size_t shorter = text.size() - std::max(a, b);
    for (std::size_t done = 0, step = 512; done < shorter; done += step, step *= 2) {
      if (const int order =
              std::memcmp(&text[a + done], &text[b + done], std::min(step, shorter - done)))
        return order < 0;
      if (budget.fetch_sub(static_cast<std::int64_t>(step), std::memory_order_relaxed) < 0)
        throw OverBudget();
    }
    return a > b;
  });
}

/// Each entry has a suffix under a key of its next bases.
void sort_bucket(std::span<const Code> text, std::span<std::uint64_t> entries,
                 std::int32_t* suffixes, std::atomic<std::int64_t>& budget) {
  std::sort(entries.begin(), entries.end());
  for (std::size_t k = 0; k < entries.size(); ++k)
    suffixes[k] = static_cast<std::int32_t>(entries[k]);
  for (std::size_t k = 0, end = 1; k < entries.size(); k = end++) {
    for (; end < entries.size() && entries[end] >> 32U == entries[k] >> 32U; ++end)
      __builtin_prefetch(&text[suffixes[end]]);
    if (end - k > 1) sort_by_text(text, {suffixes + k, end - k}, budget);
  }
}

/// As long as the default seed between two inputs of this size.
int prefix_length_for(std::size_t bases) {
  int length = 1;
  while (length < 14 && std::size_t{3} << (2 * length) <= bases) ++length;
  return length;
}

}  // namespace

double SuffixIndex::bytes_for(Position bases) {
  const std::size_t prefixes = std::size_t{1} << (2 * prefix_length_for(bases));
  const Position keys = std::cmp_less_equal(bases, kLongestKeyedText) ? bases : 0;
  return static_cast<double>(sizeof(std::int32_t) * (bases + keys + prefixes));
}

SuffixIndex::SuffixIndex(const Axis& target, Position from, Position to, Use use)
    : text_(target.codes() + from), from_(from), to_(to) {
  std::span<const Code> text(text_, target.codes() + target.size());
  // Like the axis, a block must end in padding, which sorts after every base.
  Codes cut_short;
  if (to + kSortedDepth < target.size()) {
    cut_short.assign(text_, target.codes() + to + kSortedDepth + 1);
    cut_short.back() = target.padding();
    text = cut_short;
  }
  prefix_length_ = prefix_length_for(text.size());
  suffixes_.reset(new std::int32_t[text.size() + kReadableBeyond]);
  prefer_huge_pages(suffixes_.get(), text.size() * sizeof(std::int32_t));
  const auto sort_all = [&] {
    if (divsufsort(text.data(), suffixes_.get(), static_cast<saidx_t>(text.size())) != 0)
      throw std::bad_alloc();
  };
  const std::size_t prefixes = std::size_t{1} << (2 * prefix_length_);
  starts_.reset(new std::uint32_t[prefixes + 1]);
  prefer_huge_pages(starts_.get(), prefixes * sizeof(std::uint32_t));
  const std::size_t most_unsorted = use.word_length >= prefix_length_ ? most_read(use) : 0;
  if (text.size() <= kLongestKeyedText && sort_by_keys(text, most_unsorted)) return;
  parallel_invoke(sort_all, [&] {
    std::fill_n(starts_.get(), prefixes + 1, 0);
    for_each_suffix(
        text, 0, text.size(),
        [counts = &starts_[1], shift = 64 - 2 * prefix_length_](
            std::uint64_t bases, std::int32_t /*suffix*/) { ++counts[bases >> shift]; });
    std::partial_sum(starts_.get(), &starts_[prefixes + 1], starts_.get());
  });
}

bool SuffixIndex::sort_by_keys(std::span<const Code> text, std::size_t most_unsorted) {
  // The first bases deal the suffixes to groups, each of which is then sorted in the cache by a key
  // of the next sixteen.
  const int group_bits = 2 * std::min(prefix_length_, std::max(prefix_length_ - 6, 2));
  const std::size_t groups = std::size_t{1} << group_bits;
  const std::size_t tasks = std::min(kSortingTasks, text.size() / 8192 + 1);
  std::vector<std::vector<std::uint32_t>> places(tasks, std::vector<std::uint32_t>(groups));
  const auto deal = [&](const auto& put) {
    parallel_for(tasks, [&](std::size_t task) {
      for_each_suffix(
          text, text.size() * task / tasks, text.size() * (task + 1) / tasks,
          [put, group_bits, own = places[task].data()](std::uint64_t bases, std::int32_t suffix) {
            put(own[bases >> (64 - group_bits)]++, bases << group_bits >> 32U, suffix);
          });
    });
  };
  deal([](std::uint32_t /*place*/, std::uint64_t /*key*/, std::int32_t /*suffix*/) {});
  std::vector<std::uint32_t> firsts(groups + 1);
  for (std::size_t group = 0; group < groups; ++group) {
    std::uint32_t& total = firsts[group + 1] = firsts[group];
    for (std::vector<std::uint32_t>& own : places) total += std::exchange(own[group], total);
  }
  const std::unique_ptr<std::uint32_t[]> keys(new std::uint32_t[text.size()]);
  prefer_huge_pages(keys.get(), text.size() * sizeof(std::uint32_t));
  std::int32_t* const suffixes = suffixes_.get();
  deal([own = keys.get(), suffixes](std::uint32_t place, std::uint64_t key, std::int32_t suffix) {
    own[place] = static_cast<std::uint32_t>(key);
    suffixes[place] = suffix;
    __builtin_prefetch(own + place + 16, 1);
    __builtin_prefetch(suffixes + place + 16, 1);
  });

  const int bucket_bits = 2 * prefix_length_ - group_bits;
  std::atomic<std::int64_t> budget = kComparisonBudget * std::ssize(text);
  const auto sort_group = [&](std::size_t group) {
    const std::uint32_t first = firsts[group];
    thread_local std::vector<std::uint64_t> room;
    std::vector<std::uint64_t>& entries = room;
    entries.resize(firsts[group + 1] - first);
    const std::span own_keys(&keys[first], entries.size());
    const std::span starts(&starts_[group << bucket_bits], std::size_t{1} << bucket_bits);
    const auto start_of = [&, shift = 32 - bucket_bits](std::uint64_t key) -> std::uint32_t& {
      return starts[key >> shift];
    };
    std::ranges::fill(starts, 0);
    for (const std::uint32_t key : own_keys) ++start_of(key);
    std::inclusive_scan(starts.begin(), starts.end(), starts.begin(), std::plus(), first);
    // Filling each bucket from its end leaves its start behind.
    for (std::size_t k = 0; k < entries.size(); ++k)
      entries[--start_of(own_keys[k]) - first] =
          std::uint64_t{own_keys[k]} << 32U | suffixes[first + k];
    for (std::size_t k = 0; k < entries.size(); ++k)
      suffixes[first + k] = static_cast<std::int32_t>(entries[k]);
    for (std::size_t bucket = 0; bucket < starts.size(); ++bucket) {
      const std::size_t size =
          (bucket + 1 < starts.size() ? starts[bucket + 1] : firsts[group + 1]) - starts[bucket];
      if (size > std::max<std::size_t>(most_unsorted, 1))
        sort_bucket(text, std::span(entries).subspan(starts[bucket] - first, size),
                    suffixes + starts[bucket], budget);
    }
  };
  starts_[groups << bucket_bits] = firsts.back();
  try {
    parallel_for(groups, sort_group);
  } catch (const OverBudget&) {
    return false;
  }
  return true;
}

SuffixIndex::Suffixes SuffixIndex::narrow(Suffixes suffixes, const Code* bases, int length) const {
  const auto order = [&](std::int32_t suffix) {
    return std::memcmp(text_ + suffix, bases, length);
  };
  const auto first = std::partition_point(suffixes.begin(), suffixes.end(),
                                          [&](std::int32_t s) { return order(s) < 0; });
  const auto last =
      std::partition_point(first, suffixes.end(), [&](std::int32_t s) { return order(s) == 0; });
  return {first, last};
}

}  // namespace normalign::detail
