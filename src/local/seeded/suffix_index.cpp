#include "local/seeded/suffix_index.hpp"

#include <divsufsort.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <numeric>

#include "runtime/memory.hpp"

namespace normalign::detail {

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
  while (prefix_length_ < 14 && std::size_t{2} << (2 * prefix_length_) <= text.size())
    ++prefix_length_;
  suffixes_.reset(new std::int32_t[text.size()]);
  prefer_huge_pages(suffixes_.get(), text.size() * sizeof(std::int32_t));
  tbb::parallel_invoke(
      [&] { count_prefixes(text); },
      [&] {
        if (divsufsort(text.data(), suffixes_.get(), static_cast<saidx_t>(text.size())) != 0)
          throw std::bad_alloc();
      });
}

void SuffixIndex::count_prefixes(std::span<const Code> text) {
  // A prefix cut short by an unknown base sorts last among those that go on with T.
  const std::uint32_t all_t = (std::uint32_t{1} << (2 * prefix_length_)) - 1;
  const int top_shift = 2 * (prefix_length_ - 1);
  const std::size_t count = std::size_t{all_t} + 2;
  starts_.reserve(count);
  prefer_huge_pages(starts_.data(), count * sizeof(std::uint32_t));
  starts_.assign(count, 0);
  std::uint32_t word = all_t;
  for (auto code = text.rbegin(); code != text.rend(); ++code) {
    if (*code >= kUnknownBase) {
      word = all_t;
    } else {
      word = word >> 2U | std::uint32_t{*code} << top_shift;
      ++starts_[word + 1];
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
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
