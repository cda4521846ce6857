#include "local/anchor/self_join.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "local/anchor/seed_screen.hpp"
#include "local/problem/base_words.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// So many words are fetched together, so that their cache misses overlap.
constexpr std::size_t kWordsAtOnce = 32;
/// Keeps the pairs of one word within 32 bits.
constexpr std::int64_t kMostMembers = 4096;
constexpr int kFlank = SeedScreen::kFlankBases / 2;

/// Members have a flank in each half of a plane: a near base and a far one in each two bits.
constexpr std::uint32_t kBaseBefore = 1U << 15U;
constexpr std::uint32_t kBaseAfter = 1U << 17U;

/// Rows are judged near an unknown base in groups of this many.
constexpr Position kRowsJudged = 64;

/// Of 32 bases, two bits each.
std::uint64_t reversed(std::uint64_t bases) {
  bases = __builtin_bswap64(bases);
  bases = (bases >> 4U & 0x0f0f0f0f0f0f0f0f) | (bases & 0x0f0f0f0f0f0f0f0f) << 4U;
  return (bases >> 2U & 0x3333333333333333) | (bases & 0x3333333333333333) << 2U;
}

std::uint32_t reverse_complement(std::uint32_t word, int length) {
  return static_cast<std::uint32_t>(reversed(~word) >> (64 - 2 * length));
}

/// One bit of each base of two flanks, the one before in the lower half.
std::uint32_t plane_of(std::uint64_t flanks) {
  constexpr std::uint32_t kLowBits = 0x55555555;
  const auto far = static_cast<std::uint32_t>((flanks & 0xffff) | (flanks >> 32U & 0xffff0000));
  const auto near = static_cast<std::uint32_t>(flanks >> 16U);
  return (far & kLowBits) | (near & kLowBits) << 1U;
}

// Every CPU that we build for has vectors of this size, so there is no kernel to choose.
using Four = std::uint32_t __attribute__((vector_size(16)));
using FourSigned = std::int32_t __attribute__((vector_size(16)));

Four four_at(const std::uint32_t* values) {
  Four four;
  std::memcpy(&four, values, sizeof four);
  return four;
}

/// Whether the bits weigh at most so much, with the lighter half counted twice.
FourSigned is_light(Four bits, std::int16_t most) {
  using Eight = std::uint16_t __attribute__((vector_size(16)));
  using EightSigned = std::int16_t __attribute__((vector_size(16)));
  auto sums = reinterpret_cast<Eight>(bits);
  sums = (sums & 0x3333) + (sums >> 2U & 0x3333);
  sums = ((sums + (sums >> 4U)) & 0x0f0f) * 0x0101 >> 8U;
  sums += sums + __builtin_shufflevector(sums, sums, 1, 0, 3, 2, 5, 4, 7, 6);
  return reinterpret_cast<FourSigned>(reinterpret_cast<EightSigned>(sums) > most) != -1;
}

/// The low two bits of each byte, the first lowest.
std::uint16_t packed(std::uint64_t bytes) {
  bytes &= 0x0303030303030303;
  return static_cast<std::uint16_t>(
      ((bytes | bytes >> 6U) & 0x000f000f000f000f) * 0x0001001001001000 >> 48U);
}

}  // namespace

/// The places of a word, and then those of its reverse complement, read from the other strand.
struct SelfJoin::Members {
  /// With room to read four at a time.
  explicit Members(std::size_t most)
      : rows(most + 3), low(rows), high(rows), unknown(rows), before(rows) {}

  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> low;  // A bit of each base of the flanks.
  std::vector<std::uint32_t> high;
  std::vector<std::uint32_t> unknown;
  std::vector<std::uint32_t> before;  // Which is the base before the word, on the plus strand.
  std::int32_t count = 0;
};

bool SelfJoin::suits(const SuffixIndex& index, const Axis& target, const Axis& query,
                     int word_length) {
  return index.from() == 0 && index.to() == target.size() && word_length <= index.prefix_length() &&
         query.segments().size() == 2 * target.segments().size();
}

SelfJoin::SelfJoin(const SuffixIndex& index, const Axis& target, const Axis& query, int word_length,
                   std::int64_t max_occurrences, int least_leaning)
    : index_(index),
      target_(target),
      query_(query),
      word_length_(word_length),
      most_members_(std::min(max_occurrences, kMostMembers)),
      most_mismatches_(static_cast<std::int16_t>(SeedScreen::kFlankWeight * 3 / 2 - least_leaning)),
      is_left_(std::size_t{1} << (2 * word_length)) {
  parallel_invoke([this] { pack_target(); }, [this] { find_left_words(); });
}

void SelfJoin::pack_target() {
  packed_.resize(target_.size() / 8 + 4);  // With room to read beyond the last.
  is_near_unknown_.resize(target_.size() / kRowsJudged + 2);
  for (Position row = 0; row < target_.size(); row += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, target_.codes() + row, sizeof eight);
    packed_[row / 8] = packed(eight);
    if ((eight & 0xFCFCFCFCFCFCFCFC) == 0) continue;
    is_near_unknown_[std::max<Position>(row - word_length_ - kFlank, 0) / kRowsJudged] = true;
    is_near_unknown_[(row + 8 + kFlank) / kRowsJudged] = true;
  }
}

void SelfJoin::find_left_words() {
  std::vector<std::uint64_t> columns(query_.size() / 64 + 1);  // A bit for each.
  for (std::uint32_t word = 0; word < is_left_.size(); ++word) {
    const bool is_palindrome =
        word_length_ % 2 == 0 && word == reverse_complement(word, word_length_);
    if (!is_palindrome && std::ssize(index_.bucket(word, word_length_)) <= most_members_) continue;
    for (const std::uint32_t each : {word, reverse_complement(word, word_length_)}) {
      if (is_left_[each]) continue;
      is_left_[each] = true;
      for (const std::uint32_t row : index_.bucket(each, word_length_)) {
        for (const Position column : {column_of({0, row, false}), column_of({0, row, true})})
          columns[column / 64] |= std::uint64_t{1} << (column % 64);
      }
    }
  }
  for (Position first = 0; first < query_.size(); first += 64) {
    for (std::uint64_t bits = columns[first / 64]; bits != 0; bits &= bits - 1) {
      const Position column = first + std::countr_zero(bits);
      if (left_columns_.empty() || left_columns_.back().to < column)
        left_columns_.push_back({column, column});
      left_columns_.back().to = column + 2;
    }
  }
}

const char* SelfJoin::packed_at(Position row) const {
  return reinterpret_cast<const char*>(packed_.data()) + row / 4;
}

void SelfJoin::add_members(SuffixIndex::Suffixes suffixes, bool is_reversed,
                           Members& members) const {
  const auto flank_from = [this](std::uint32_t row) {
    std::uint64_t bases = 0;
    std::memcpy(&bases, packed_at(row), sizeof bases);
    return bases >> (row % 4 * 2) & 0xffffffff;
  };
  std::int32_t count = members.count;
  for (const std::uint32_t row : suffixes) {
    std::uint64_t flanks = flank_from(row - kFlank) | flank_from(row + word_length_) << 32U;
    members.unknown[count] = 0;
    if (is_near_unknown_[row / kRowsJudged]) {
      const Code* const word = target_.codes() + row;
      if (matching_run(word, word, word_length_) < word_length_) continue;
      std::uint64_t unknown = 0;
      for (const int offset : {word_length_ + 8, word_length_, -8, -kFlank})
        unknown = unknown << 16U | packed(mismatch_bytes(word + offset, word + offset));
      members.unknown[count] = plane_of(is_reversed ? reversed(unknown) : unknown);
    }
    if (is_reversed) flanks = reversed(~flanks);
    members.rows[count] = row;
    members.low[count] = plane_of(flanks);
    members.high[count] = plane_of(flanks >> 1U);
    members.before[count++] = is_reversed ? kBaseAfter : kBaseBefore;
  }
  members.count = count;
}

std::int64_t SelfJoin::pair_up(const Members& members, std::vector<Pair>& pairs) const {
  const std::uint32_t* const rows = members.rows.data();
  const std::uint32_t* const low = members.low.data();
  const std::uint32_t* const high = members.high.data();
  const std::uint32_t* const before = members.before.data();
  const std::int16_t most = most_mismatches_;
  const std::uint32_t* const unknown = members.unknown.data();
  FourSigned others{};
  for (std::int32_t own = 1; own < members.count; ++own) {
    const Four own_low = Four{} + low[own];
    const Four own_high = Four{} + high[own];
    const Four own_unknown = Four{} + unknown[own];
    const Four own_before = Four{} + before[own];
    const FourSigned own_row = FourSigned{} + static_cast<std::int32_t>(rows[own]);
    FourSigned left = own - FourSigned{0, 1, 2, 3};
    for (std::int32_t first = 0; first < own; first += 4, left -= 4) {
      const Four mismatches = (four_at(low + first) ^ own_low) |
                              (four_at(high + first) ^ own_high) | four_at(unknown + first) |
                              own_unknown;
      // A match starts at the earlier of the two places, where the target is read forward.
      const Four base_before = reinterpret_cast<FourSigned>(four_at(rows + first)) < own_row
                                   ? four_at(before + first)
                                   : own_before;
      const FourSigned is_start = ((mismatches & base_before) != 0) & (left > 0);
      const FourSigned is_promising = is_start & is_light(mismatches, most);
      others -= is_start ^ is_promising;
      const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(is_promising);
      if ((halves[0] | halves[1]) == 0) [[likely]]
        continue;
      const std::uint64_t both = (halves[0] & 0x200000001) | (halves[1] & 0x800000004);
      for (auto bits = static_cast<std::uint32_t>(both | both >> 32U); bits != 0;
           bits &= bits - 1) {
        const std::int32_t other = first + std::countr_zero(bits);
        pairs.push_back({std::min(rows[own], rows[other]), std::max(rows[own], rows[other]),
                         before[own] != before[other]});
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
      for (const std::int32_t row : bucket) __builtin_prefetch(packed_at(row));
    }
    for (std::size_t k = 0; k < buckets.size(); k += 2) {
      if (buckets[k].size() + buckets[k + 1].size() < 2) continue;
      members.count = 0;
      add_members(buckets[k], false, members);
      add_members(buckets[k + 1], true, members);
      others += pair_up(members, pairs);
    }
  }
  return others;
}

}  // namespace normalign::detail
