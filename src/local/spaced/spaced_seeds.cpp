#include "local/spaced/spaced_seeds.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <mutex>
#include <optional>

#include "local/spaced/word_index.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Unrelated flanks are 40 apart, give or take 5; those of human and mouse 15, or 27 if a gap
/// spoils one.
constexpr int kMostFlankDistance = 27;
constexpr int kGaplessDrop = 8 * kNat;
/// A longer match is found in pieces.
constexpr Position kLongestFlank = 1024;
/// A bucket is fetched this many words before it is read, and its bounds as many before that.
constexpr std::size_t kWordsAhead = 12;
constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kDeepest = 12;
constexpr std::size_t kRememberedDiagonals = 512;
constexpr std::int64_t kMostBlockChunks = (std::int64_t{1} << 31) / WordSource::kChunk;

/// Looks up the words of one chunk of the query.
class WordLookup {
 public:
  WordLookup(const LocalProblem& problem, const Odds& odds, const SpacedRules& rules,
             const WordSource& target, const WordSource& query)
      : problem_(problem), odds_(odds), rules_(rules), target_(target), query_(query) {}

  SeedHarvest run(const WordIndex& index, std::int64_t chunk) {
    const std::vector<Word> words = query_.words(chunk);
    const auto most = static_cast<std::size_t>(rules_.max_occurrences);
    const int most_distance = rules_.screens_flanks ? kMostFlankDistance : flank_distance(0, ~0ULL);
    for (std::size_t k = 0; k < words.size(); ++k) {
      if (k + 2 * kWordsAhead < words.size()) {
        index.prefetch(words[k + 2 * kWordsAhead].hash);
        const auto ahead = std::as_bytes(index.bucket(words[k + kWordsAhead].hash));
        __builtin_prefetch(ahead.data());
        __builtin_prefetch(ahead.data() + std::min(ahead.size(), kCacheLine));
      }
      const std::span<const WordIndex::Entry> bucket = index.bucket(words[k].hash);
      const Position column = query_.start_of(chunk) + words[k].offset;
      if (bucket.size() > most || column < furthest_ends_.front()) {
        ++harvest_.skipped;
        continue;
      }
      const std::uint64_t flanks = query_.flanks(column);
      harvest_.matches += std::ssize(bucket);
      for (const WordIndex::Entry& entry : bucket) {
        if (flank_distance(entry.flanks, flanks) <= most_distance) [[unlikely]]
          queue(index.start() + entry.offset, column);
      }
    }
    extend_queued();
    return std::move(harvest_);
  }

 private:
  struct Cell {
    Position row = 0;
    Position column = 0;
  };
  struct Flank {
    Position length = 0;
    int evidence = 0;
  };

  /// Where the last extension on this cell's diagonal ended, unless another has taken its place.
  Cell& last_end(Position row, Position column) {
    return ends_[static_cast<std::size_t>(column - row) % kRememberedDiagonals];
  }
  /// How far the cell lies beyond that end.
  Position lead_of(Position row, Position column) {
    const Cell& end = last_end(row, column);
    return end.column - end.row == column - row ? row - end.row : kLongestFlank;
  }

  /// Hits wait a little, while their text is fetched.
  void queue(Position row, Position column) {
    if (lead_of(row, column) < 0) return;
    __builtin_prefetch(target_.codes() + row - 16);
    __builtin_prefetch(target_.codes() + row + 40);
    queued_[queued_count_++] = {row, column};
    if (queued_count_ == queued_.size()) extend_queued();
  }

  void extend_queued() {
    for (const Cell& hit : std::span(queued_).first(queued_count_)) extend(hit.row, hit.column);
    queued_count_ = 0;
  }

  template <int kStep>
  [[nodiscard]] Flank flank(Position row, Position column, Position most) const {
    const Code* target = target_.codes() + row;
    const Code* query = query_.codes() + column;
    const int drop = kGaplessDrop;
    Flank best;
    int total = 0;
    for (Position length = 1; length <= most && (*target | *query) < kUnknownBase; ++length) {
      total += odds_.pair(*target, *query);
      best.length = total > best.evidence ? length : best.length;
      best.evidence = std::max(best.evidence, total);
      if (total < best.evidence - drop) break;
      target += kStep;
      query += kStep;
    }
    return best;
  }

  void extend(Position row, Position column) {
    const Position lead = lead_of(row, column);
    if (lead < 0) return;
    Position most = kLongestFlank;
    if (problem_.is_self) {
      const std::optional<Frame> frame = problem_.frame_at(row, column);
      if (!frame) return;
      most = std::min(most, (frame->most_sum - row - column) / 2 + 1);  // A palindrome's middle.
    }
    const Stretch rows = target_.range();
    const Stretch columns = query_.range();
    const Flank after = flank<1>(row, column, std::min({most, rows.to - row, columns.to - column}));
    const Flank before =
        flank<-1>(row - 1, column - 1,
                  std::min({lead, kLongestFlank, row - rows.from, column - columns.from}));
    Evidence evidence = before.evidence + after.evidence;
    if (evidence < rules_.least) return;
    const Box box{row - before.length, row + after.length, column - before.length,
                  column + after.length};
    last_end(row, column) = {box.bottom, box.right};
    if (rules_.limits_depth && box.right > furthest_ends_.front()) {
      std::pop_heap(furthest_ends_.begin(), furthest_ends_.end(), std::greater());
      furthest_ends_.back() = box.right;
      std::push_heap(furthest_ends_.begin(), furthest_ends_.end(), std::greater());
    }
    if (rules_.discounts_bias) evidence -= odds_.bias_in(box);
    if (evidence < rules_.least || box.empty()) return;
    harvest_.seeds.push_back({box.top, box.left, static_cast<std::int32_t>(box.bottom - box.top),
                              static_cast<std::int32_t>(evidence)});
  }

  const LocalProblem& problem_;
  const Odds& odds_;
  const SpacedRules& rules_;
  const WordSource& target_;
  const WordSource& query_;
  SeedHarvest harvest_;
  std::array<Cell, kRememberedDiagonals> ends_{};
  std::array<Position, kDeepest> furthest_ends_{};  ///< Columns, in a heap with the nearest first.
  std::array<Cell, 8> queued_{};
  std::size_t queued_count_ = 0;
};

/// The first chunk of each block, and then the number of chunks.
std::vector<std::int64_t> block_bounds(const WordSource& source, std::int64_t block_words) {
  std::vector<std::int64_t> bounds{0};
  std::int64_t words = 0;
  for (std::int64_t end = 1; end <= source.chunk_count(); ++end) {
    words += source.size_of(end - 1);
    if (words < block_words && end - bounds.back() < kMostBlockChunks && end < source.chunk_count())
      continue;
    bounds.push_back(end);
    words = 0;
  }
  return bounds;
}

}  // namespace

SeedHarvest find_spaced_seeds(const LocalProblem& problem, const Odds& odds,
                              const SpacedRules& rules, std::span<const Stretch> rows,
                              std::span<const Stretch> columns, Shard shard) {
  const WordSource target(problem.target, rows, rules.pattern);
  const WordSource query(problem.query, columns, rules.pattern);
  const std::vector<std::int64_t> bounds = block_bounds(target, rules.block_words);
  const std::int64_t chunks = query.chunk_count();
  const std::int64_t first = shard.first(chunks * (std::ssize(bounds) - 1));
  const std::int64_t last = shard.last(chunks * (std::ssize(bounds) - 1));
  SeedHarvest harvest;
  if (first == last) return harvest;
  if (rules.stage != nullptr) problem.monitor.begin_stage(rules.stage, last - first);
  std::mutex harvest_mutex;
  for (std::int64_t block = first / chunks; block * chunks < last; ++block) {
    problem.monitor.poll();
    const WordIndex index(target, bounds[block], bounds[block + 1]);
    const std::int64_t first_chunk = std::max<std::int64_t>(first - block * chunks, 0);
    parallel_for(std::min(last - block * chunks, chunks) - first_chunk, [&](std::int64_t number) {
      const SeedHarvest found =
          WordLookup(problem, odds, rules, target, query).run(index, first_chunk + number);
      problem.monitor.advance(rules.stage != nullptr ? 1 : 0);
      const std::lock_guard lock(harvest_mutex);
      harvest.seeds.insert(harvest.seeds.end(), found.seeds.begin(), found.seeds.end());
      harvest.matches += found.matches;
      harvest.skipped += found.skipped;
    });
  }
  return harvest;
}

}  // namespace normalign::detail
