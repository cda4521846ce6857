#include "local/anchor/self_join.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "local/anchor/seed_screen.hpp"
#include "local/problem/base_words.hpp"

namespace normalign::detail {
namespace {

/// So many words are fetched together, so that their cache misses overlap.
constexpr std::size_t kWordsAtOnce = 32;
/// Keeps the pairs of one word within 32 bits.
constexpr std::int64_t kMostMembers = 4096;
constexpr int kFlank = SeedScreen::kFlankBases / 2;

/// Where Members have the base before the word, and the base after it.
constexpr std::uint32_t kBaseBefore = 1U << 29U;
constexpr std::uint32_t kBaseAfter = 1U << 2U;

std::uint32_t reverse_complement(std::uint32_t word, int length) {
  word = __builtin_bswap32(~word);
  word = (word >> 4U & 0x0f0f0f0f) | (word & 0x0f0f0f0f) << 4U;
  word = (word >> 2U & 0x33333333) | (word & 0x33333333) << 2U;
  return word >> (32 - 2 * length);
}

// Every CPU that we build for has vectors of this size, so there is no kernel to choose.
using Four = std::uint32_t __attribute__((vector_size(16)));
using FourSigned = std::int32_t __attribute__((vector_size(16)));

Four four_at(const std::uint32_t* values) {
  Four four;
  std::memcpy(&four, values, sizeof four);
  return four;
}

/// A plane has the bases that count twice in the middle of each four bits.
Four weight_of(Four bits) {
  bits = (bits & 0x11111111) + (bits & 0x22222222) + (bits >> 1U & 0x22222222) +
         (bits >> 3U & 0x11111111);
  bits = (bits + (bits >> 4U)) & 0x0f0f0f0f;
  bits += bits >> 8U;
  return (bits + (bits >> 16U)) & 0xff;
}

}  // namespace

/// The places of a word, and then those of its reverse complement, read from the other strand.
struct SelfJoin::Members {
  /// With room to read four at a time.
  explicit Members(std::size_t most) : rows(most + 3), low(rows), high(rows), doubts(rows) {}

  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> low;  // A bit of each base of the flanks.
  std::vector<std::uint32_t> high;
  std::vector<std::uint32_t> doubts;  // All ones if one is unknown, so that these say nothing.
  std::uint32_t count = 0;
  std::uint32_t forward = 0;
};

bool SelfJoin::suits(const SuffixIndex& index, const Axis& target, const Axis& query,
                     int word_length) {
  return index.from() == 0 && index.to() == target.size() && word_length <= index.prefix_length() &&
         query.segments().size() == 2 * target.segments().size();
}

SelfJoin::SelfJoin(const SuffixIndex& index, const Axis& target, const Axis& query, int word_length,
                   std::int64_t max_occurrences, int least_matches)
    : index_(index),
      target_(target),
      query_(query),
      word_length_(word_length),
      most_members_(std::min(max_occurrences, kMostMembers)),
      most_mismatches_(SeedScreen::kFlankWeight - least_matches),
      is_left_(std::size_t{1} << (2 * word_length)) {
  std::vector<std::uint64_t> columns(query.size() / 64 + 1);  // A bit for each.
  for (std::uint32_t word = 0; word < is_left_.size(); ++word) {
    const std::uint32_t other = reverse_complement(word, word_length);
    if (word != other && std::ssize(index.bucket(word, word_length)) <= most_members_) continue;
    for (const std::uint32_t each : {word, other}) {
      if (is_left_[each]) continue;
      is_left_[each] = true;
      for (const std::uint32_t row : index.bucket(each, word_length)) {
        for (const Position column : {column_of({0, row, false}), column_of({0, row, true})})
          columns[column / 64] |= std::uint64_t{1} << (column % 64);
      }
    }
  }
  for (Position first = 0; first < query.size(); first += 64) {
    for (std::uint64_t bits = columns[first / 64]; bits != 0; bits &= bits - 1) {
      const Position column = first + std::countr_zero(bits);
      if (left_columns_.empty() || left_columns_.back().to < column)
        left_columns_.push_back({column, column});
      left_columns_.back().to = column + 2;
    }
  }
}

void SelfJoin::add_members(SuffixIndex::Suffixes suffixes, bool is_reversed,
                           Members& members) const {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  for (const std::int32_t row : suffixes) {
    const Code* const word = target_.codes() + row;
    std::array<std::uint64_t, 4> eights{};
    std::memcpy(eights.data(), word - kFlank, kFlank);
    std::memcpy(&eights[2], word + word_length_, kFlank);
    const bool has_unknowns =
        ((eights[0] | eights[1] | eights[2] | eights[3]) & 0xFCFCFCFCFCFCFCFC) != 0;
    if (is_reversed) std::ranges::reverse(eights);
    std::uint64_t low = 0;
    std::uint64_t high = 0;
#pragma GCC unroll 4
    for (unsigned k = 0; k < 4; ++k) {
      const std::uint64_t bases = is_reversed ? ~__builtin_bswap64(eights[k]) : eights[k];
      low |= (bases & kOnes) << k;
      high |= (bases >> 1U & kOnes) << k;
    }
    members.rows[members.count] = row;
    members.low[members.count] = static_cast<std::uint32_t>(low | low >> 28U);
    members.high[members.count] = static_cast<std::uint32_t>(high | high >> 28U);
    members.doubts[members.count] = has_unknowns ? ~0U : 0U;
    members.count += matching_run(word, word, word_length_) == word_length_ ? 1 : 0;
  }
}

std::int64_t SelfJoin::pair_up(const Members& members, std::vector<Pair>& pairs) const {
  const std::uint32_t* const rows = members.rows.data();
  const std::int32_t most = most_mismatches_;
  const auto forward = static_cast<std::int32_t>(members.forward);
  FourSigned others{};
  for (std::int32_t own = 1; own < static_cast<std::int32_t>(members.count); ++own) {
    for (std::int32_t first = 0; first < own; first += 4) {
      const FourSigned numbers = FourSigned{0, 1, 2, 3} + first;
      const Four mismatches = (four_at(&members.low[first]) ^ members.low[own]) |
                              (four_at(&members.high[first]) ^ members.high[own]);
      // A match starts at the earlier of the two places, where the target is read forward.
      const FourSigned is_earlier = reinterpret_cast<FourSigned>(four_at(rows + first)) <
                                    static_cast<std::int32_t>(rows[own]);
      const FourSigned is_forward = (is_earlier ? numbers : FourSigned{} + own) < forward;
      const Four before = is_forward ? Four{} + kBaseBefore : Four{} + kBaseAfter;
      const FourSigned is_start = ((mismatches & before) != 0) & (numbers < own);
      const FourSigned is_promising =
          (is_start & (reinterpret_cast<FourSigned>(weight_of(mismatches)) <= most)) |
          (reinterpret_cast<FourSigned>(four_at(&members.doubts[first]) | members.doubts[own]) &
           (numbers < own));
      others -= is_start & ~is_promising;
      const auto halves =
          std::bit_cast<std::array<std::uint64_t, 2>>(is_promising & FourSigned{1, 2, 4, 8});
      const std::uint64_t both = halves[0] | halves[1];
      for (auto bits = static_cast<std::uint32_t>(both | both >> 32U); bits != 0;
           bits &= bits - 1) {
        const std::int32_t other = first + std::countr_zero(bits);
        pairs.push_back({std::min(rows[own], rows[other]), std::max(rows[own], rows[other]),
                         (own < forward) != (other < forward)});
      }
    }
  }
  return others[0] + others[1] + others[2] + others[3];
}

Position SelfJoin::column_of(const Pair& pair) const {
  if (!pair.is_inverted) return pair.later;  // The query's plus strand is laid out as the target.
  const Segment& own = target_.segment_at(pair.later);
  return query_.find(own.record, Strand::kMinus)->start + own.end - pair.later - word_length_;
}

std::int64_t SelfJoin::add_pairs(Shard share, std::vector<Pair>& pairs) const {
  std::int64_t others = 0;
  Members members(2 * most_members_);
  std::vector<std::uint32_t> words;  // Each with its reverse complement after it.
  std::vector<SuffixIndex::Suffixes> buckets;
  const std::int64_t end = share.last(std::ssize(is_left_));
  for (std::int64_t next = share.first(std::ssize(is_left_)); next < end;) {
    words.clear();
    buckets.clear();
    for (; next < end && words.size() < 2 * kWordsAtOnce; ++next) {
      const auto word = static_cast<std::uint32_t>(next);
      const std::uint32_t other = reverse_complement(word, word_length_);
      // The lowest bit in which the two differ chooses one, so that every share gets as many.
      if (!covers(word) || (word & (word ^ other) & -(word ^ other)) != 0) continue;
      words.insert(words.end(), {word, other});
      index_.prefetch(other, word_length_);
    }
    for (const std::uint32_t word : words)
      __builtin_prefetch(buckets.emplace_back(index_.bucket(word, word_length_)).data());
    for (const SuffixIndex::Suffixes bucket : buckets) {
      for (const std::int32_t row : bucket) {
        __builtin_prefetch(target_.codes() + row - kFlank);
        __builtin_prefetch(target_.codes() + row + word_length_ + kFlank - 1);
      }
    }
    for (std::size_t k = 0; k < buckets.size(); k += 2) {
      if (buckets[k].size() + buckets[k + 1].size() < 2) continue;
      members.count = 0;
      add_members(buckets[k], false, members);
      members.forward = members.count;
      add_members(buckets[k + 1], true, members);
      others += pair_up(members, pairs);
    }
  }
  return others;
}

}  // namespace normalign::detail
