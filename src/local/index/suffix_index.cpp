#include "local/index/suffix_index.hpp"

#include <divsufsort.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <new>
#include <numeric>

#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"
#include "simd/local_kernels.hpp"

namespace normalign::detail {

namespace {

/// Within the cache, sorting each prefix's few suffixes on every thread beats libdivsufsort.
constexpr std::size_t kLongestBucketedText = std::size_t{1} << 22;
/// In bytes compared in vain, for each suffix. Long repeats soon use it up.
constexpr std::int64_t kComparisonBudget = 256;
constexpr std::size_t kBucketsInTask = 4096;

/// Sixteen codes as a number that orders as they do.
Int128 leading_bases(const Code* codes) {
  std::array<std::uint64_t, 2> words;
  std::memcpy(words.data(), codes, sizeof words);
  return Int128{__builtin_bswap64(words[0])} << 64U | __builtin_bswap64(words[1]);
}

int prefix_length_for(std::size_t bases) {
  int length = 1;
  while (length < 14 && std::size_t{2} << (2 * length) <= bases) ++length;
  return length;
}

}  // namespace

double SuffixIndex::bytes_for(Position bases) {
  const std::size_t prefixes = std::size_t{1} << (2 * prefix_length_for(bases));
  return static_cast<double>(sizeof(std::int32_t) * (bases + prefixes));
}

SuffixIndex::SuffixIndex(const Axis& target, Position from, Position to)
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
  if (text.size() > kLongestBucketedText) {
    parallel_invoke([&] { count_prefixes(text); }, sort_all);
    return;
  }
  fill_buckets(text);
  if (!sort_buckets(text)) sort_all();
}

template <class Visit>
void SuffixIndex::for_each_prefix(std::span<const Code> text, std::size_t count,
                                  const Visit& visit) const {
  // A prefix cut short by an unknown base sorts last among those that go on with T.
  const std::uint32_t all_t = (std::uint32_t{1} << (2 * prefix_length_)) - 1;
  const int top_shift = 2 * (prefix_length_ - 1);
  const auto extended = [=](std::uint32_t word, Code base) {
    return base >= kUnknownBase ? all_t : word >> 2U | std::uint32_t{base} << top_shift;
  };
  std::uint32_t word = all_t;
  for (std::size_t at = std::min(count + prefix_length_, text.size()); at > count; --at)
    word = extended(word, text[at - 1]);
  for (auto suffix = static_cast<std::int32_t>(count) - 1; suffix >= 0; --suffix) {
    word = extended(word, text[suffix]);
    if (text[suffix] < kUnknownBase) visit(word, suffix);
  }
}

void SuffixIndex::count_prefixes(std::span<const Code> text) {
  const std::size_t count = (std::size_t{1} << (2 * prefix_length_)) + 1;
  starts_.reserve(count);
  prefer_huge_pages(starts_.data(), count * sizeof(std::uint32_t));
  starts_.assign(count, 0);
  for_each_prefix(text, text.size(),
                  [counts = starts_.data() + 1](std::uint32_t word, std::int32_t /*suffix*/) {
                    ++counts[word];
                  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

void SuffixIndex::fill_buckets(std::span<const Code> text) {
  // Each half of the text fills its share of every bucket from the end, so the first half's places
  // finish as the buckets' starts.
  std::vector<std::uint32_t> second_places;
  const std::size_t middle = text.size() / 2;
  const auto on_both_halves = [&](const auto& work) {
    parallel_invoke([&] { work(0, middle, starts_); },
                    [&] { work(middle, text.size() - middle, second_places); });
  };
  on_both_halves([&](std::size_t first, std::size_t count, std::vector<std::uint32_t>& counts) {
    counts.assign((std::size_t{1} << (2 * prefix_length_)) + 1, 0);
    for_each_prefix(text.subspan(first), count,
                    [&](std::uint32_t word, std::int32_t /*suffix*/) { ++counts[word]; });
  });
  std::uint32_t total = 0;
  for (std::size_t word = 0; word < starts_.size(); ++word) {
    starts_[word] = total += starts_[word];
    second_places[word] = total += second_places[word];
  }
  on_both_halves([&](std::size_t first, std::size_t count, std::vector<std::uint32_t>& places) {
    for_each_prefix(text.subspan(first), count, [&](std::uint32_t word, std::int32_t suffix) {
      suffixes_[--places[word]] = static_cast<std::int32_t>(first) + suffix;
    });
  });
}

bool SuffixIndex::sort_buckets(std::span<const Code> text) {
  std::int32_t* const suffixes = suffixes_.get();
  struct OverBudget {};
  std::atomic<std::int64_t> budget = kComparisonBudget * std::ssize(text);
  const auto is_less = [&](std::int32_t a, std::int32_t b) {
    constexpr std::size_t kStep = 64;
    const std::size_t shorter = text.size() - std::max(a, b);
    if (shorter >= sizeof(Int128)) {  // Most differ soon after their prefix.
      const Int128 first = leading_bases(&text[a]);
      const Int128 second = leading_bases(&text[b]);
      if (first != second) return first < second;
    }
    for (std::size_t done = 0; done < shorter; done += kStep) {
      if (const int order =
              std::memcmp(&text[a + done], &text[b + done], std::min(kStep, shorter - done)))
        return order < 0;
      if (budget.fetch_sub(kStep, std::memory_order_relaxed) < 0) throw OverBudget();
    }
    return a > b;
  };
  try {
    const std::size_t buckets = starts_.size() - 1;
    parallel_for((buckets - 1) / kBucketsInTask + 1, [&](std::size_t task) {
      const std::size_t first = task * kBucketsInTask;
      for (std::size_t word = first; word < std::min(first + kBucketsInTask, buckets); ++word) {
        if (starts_[word + 1] - starts_[word] > 1)
          std::sort(suffixes + starts_[word], suffixes + starts_[word + 1], is_less);
      }
    });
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
