#include "global/waypoints.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace normalign::detail {
namespace {

constexpr std::int64_t kWord = 16;
/// Only the target's words at multiples of this are looked for.
constexpr std::int64_t kSpacing = 32;
constexpr std::int64_t kNone = -1;
constexpr std::int64_t kSeveral = -2;

std::uint64_t hash_word(const Code* word) {
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  std::memcpy(&low, word, sizeof low);
  std::memcpy(&high, word + sizeof low, sizeof high);
  return low * 0x9E3779B97F4A7C15U + high * 0xC2B2AE3D27D4EB4FU;
}

/// For each sampled word of the target, its only column, or else a negative value.
std::vector<std::int64_t> find_columns(const GlobalProblem& problem) {
  const auto word_at = [&](std::int64_t sample) { return &problem.target()[sample * kSpacing]; };
  std::vector<std::int64_t> columns(problem.rows() / kSpacing, kNone);
  // Words that share a slot are all given up, like repeats; with the table this sparse, few are.
  const int bits = static_cast<int>(std::bit_width(columns.size())) + 3;
  const auto slot_of = [bits](std::uint64_t hash) { return hash >> (64 - bits); };
  std::vector<std::int32_t> samples(std::size_t{1} << bits, kNone);
  // A byte of each hash turns nearly every other word away on a branch that is easy to predict.
  std::vector<std::uint8_t> tags(samples.size());
  const auto tag_of = [bits](std::uint64_t hash) {
    return static_cast<std::uint8_t>(hash >> (56 - bits) | 1U);
  };
  for (std::int32_t sample = 0; sample < std::ssize(columns); ++sample) {
    const std::uint64_t hash = hash_word(word_at(sample));
    std::int32_t& slot = samples[slot_of(hash)];
    tags[slot_of(hash)] = slot == kNone ? tag_of(hash) : 0;
    slot = sample;
  }
  for (std::int64_t column = 0; column + kWord <= problem.columns(); ++column) {
    const Code* word = &problem.query()[column];
    const std::uint64_t hash = hash_word(word);
    if (tags[slot_of(hash)] != tag_of(hash)) continue;
    const std::int32_t sample = samples[slot_of(hash)];
    if (std::memcmp(word, word_at(sample), kWord) != 0) continue;
    columns[sample] = columns[sample] == kNone ? column : kSeveral;
  }
  return columns;
}

}  // namespace

std::vector<Point> longest_chain(const std::vector<Point>& points) {
  std::vector<std::int64_t> end_by_length;
  std::vector<std::int64_t> previous(points.size(), kNone);
  for (std::int64_t index = 0; index < std::ssize(points); ++index) {
    const auto place = std::partition_point(
        end_by_length.begin(), end_by_length.end(),
        [&](std::int64_t end) { return points[end].column < points[index].column; });
    if (place != end_by_length.begin()) previous[index] = *(place - 1);
    if (place == end_by_length.end()) {
      end_by_length.push_back(index);
    } else {
      *place = index;
    }
  }
  std::vector<Point> chain(end_by_length.size());
  std::int64_t index = chain.empty() ? kNone : end_by_length.back();
  for (auto point = chain.rbegin(); point != chain.rend(); ++point) {
    *point = points[index];
    index = previous[index];
  }
  return chain;
}

std::vector<Point> find_waypoints(const GlobalProblem& problem) {
  const std::vector<std::int64_t> columns = find_columns(problem);
  std::vector<Point> shared;
  for (std::int64_t sample = 0; sample < std::ssize(columns); ++sample) {
    if (columns[sample] >= 0) shared.push_back({sample * kSpacing, columns[sample]});
  }
  return longest_chain(shared);
}

}  // namespace normalign::detail
