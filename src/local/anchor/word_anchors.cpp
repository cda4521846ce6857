#include "local/anchor/word_anchors.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>
#include <functional>
#include <optional>
#include <utility>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr Position kAnchorChunk = Position{1} << 15;
/// An anchor ends this far outside its chunk, or every chunk would follow a long one whole.
constexpr Position kOverhang = 256;
/// A hit's text is fetched this many hits ahead.
constexpr std::size_t kHitsAhead = 8;
/// Keeps a score within 32 bits.
constexpr Position kLongestFused = Position{1} << 20;

const GaplessScores& fixed_scores() {
  static const GaplessScores scores = [] {
    PairEvidence pairs;
    for (std::size_t pair = 0; pair < pairs.size(); ++pair)
      pairs[pair] = pair % 5 == 0 ? kNat : -2 * kNat;
    return GaplessScores(pairs);
  }();
  return scores;
}

/// Extends hits, which come by rising column, within a box.
class AnchorFinder {
 public:
  AnchorFinder(const LocalProblem& problem, const AnchorRules& rules, const Box& limits)
      : problem_(problem),
        target_(problem.target.codes()),
        query_(problem.query.codes()),
        rules_(rules),
        limits_(limits),
        scores_(rules.odds != nullptr ? rules.odds->gapless() : fixed_scores()),
        reached_(std::bit_floor(static_cast<std::size_t>(
            std::clamp<Position>(limits.columns().length() / 8, 16, 2048)))) {}

  void search(const WordIndex& index, std::span<const Stretch> columns, Stretch chunk) {
    thread_local std::vector<Word> room;
    thread_local std::vector<WordHit> hits;
    const WordPattern& pattern = index.pattern();
    LookupCounts counts;
    EarlierRows earlier(problem_.target, problem_.query);
    for (auto words = words_in(query_, columns, chunk, pattern, pattern.query_step, room);
         !words.empty();) {
      const std::size_t count = std::min(words.size(), WordIndex::kMostWordsAtOnce);
      hits.clear();
      index.look_up(query_, chunk.from, words.first(count), rules_.lookup, hits, counts);
      words = words.subspan(count);
      if (rules_.is_self) {
        std::erase_if(hits,
                      [&](const WordHit& hit) { return hit.row >= earlier.end_for(hit.column); });
      }
      for (std::size_t k = 0; k < hits.size(); ++k) {
        const Code* const ahead = target_ + hits[std::min(k + kHitsAhead, hits.size() - 1)].row;
        __builtin_prefetch(ahead - 16);
        __builtin_prefetch(ahead + 32);
        offer(hits[k]);
      }
    }
    harvest.matches += pattern.is_spaced ? counts.places : std::ssize(harvest.seeds);
    harvest.skipped += std::ssize(counts.frequent_words);
    if (!pattern.is_spaced) return;
    for (const Position column : counts.frequent_words) {
      if (harvest.repeats.empty() || harvest.repeats.back().to + tuning::kDenseGap < column)
        harvest.repeats.push_back({column, column});
      harvest.repeats.back().to = column + 1;
    }
    std::erase_if(harvest.repeats,
                  [](Stretch repeat) { return repeat.length() < tuning::kLongPiece; });
  }

  /// Adds the anchor that goes on from a corner of the box, if it has any pairs.
  void add_from_corner(Position row, Position column) {
    const std::optional<Anchor> anchor = extend(row, column, Frame::kFar, tuning::kLeastHint);
    if (!anchor) return;
    const auto is_same = [&](const Anchor& other) {
      return other.diagonal() == anchor->diagonal() && other.box().overlaps(anchor->box());
    };
    const auto found = std::ranges::find_if(harvest.seeds, is_same);
    if (found == harvest.seeds.end()) return harvest.seeds.push_back(*anchor);
    if (found->score < anchor->score) *found = *anchor;
  }

  SeedHarvest harvest;

 private:
  /// How far an anchor already covers a diagonal.
  struct Reached {
    Position diagonal = Frame::kFar;
    Position column = 0;
  };

  /// Both ways from the corner before a cell, and back by at most `lead`. Nothing if it is under
  /// `least`.
  [[nodiscard]] std::optional<Anchor> extend(Position row, Position column, Position lead,
                                             Evidence least) const {
    Position most = std::min(limits_.bottom - row, limits_.right - column);
    if (problem_.is_self) {
      const Position back = most > 0 ? 0 : 1;
      const std::optional<Frame> frame = problem_.frame_at(row - back, column - back);
      if (!frame) return std::nullopt;
      most = std::min(most, (frame->most_sum - row - column) / 2 + 1);  // A palindrome's middle.
    }
    const auto after = scores_.flank<true>(target_ + row, query_ + column, most);
    const auto before = scores_.flank<false>(
        target_ + row, query_ + column, std::min({lead, row - limits_.top, column - limits_.left}));
    const Position length = before.length + after.length;
    Evidence evidence = before.evidence + after.evidence;
    if (rules_.odds == nullptr) {
      evidence += (length * kNat - evidence) / 3;  // A mismatch is -1.
    } else if (8 * evidence >= 7 * least) {
      evidence = scores_.evidence_of(target_ + row - before.length, query_ + column - before.length,
                                     length);
    }
    if (length == 0 || evidence < least) return std::nullopt;
    return Anchor{row - before.length, column - before.length, static_cast<std::int32_t>(length),
                  static_cast<std::int32_t>(evidence)};
  }

  bool is_too_deep(const WordHit& hit) {
    for (; !ends_.empty() && ends_.front() <= hit.column; ends_.pop_back())
      std::ranges::pop_heap(ends_, std::greater());
    return std::ssize(ends_) >= rules_.deepest * (hit.occurrences > tuning::kRareWord ? 1 : 4);
  }

  [[nodiscard]] bool lies_in_match(const WordHit& hit) const {
    const Code* const target = target_ + hit.row;
    const Code* const query = query_ + hit.column;
    const Position ahead = matching_run(target, query, rules_.min_match);
    return ahead > 0 &&
           ahead + matching_run_before(target, query, rules_.min_match - ahead) == rules_.min_match;
  }

  /// It has two to choose from, since a diagonal that loses its own is extended again at every hit.
  Reached& slot_for(Position diagonal) {
    const std::size_t slot =
        (static_cast<std::uint64_t>(diagonal) * 0x9e3779b97f4a7c15 >> 48U) & (reached_.size() - 1);
    Reached& first = reached_[slot];
    Reached& second = reached_[slot ^ 1U];
    if (first.diagonal == diagonal) return first;
    return second.diagonal == diagonal || second.column < first.column ? second : first;
  }

  void offer(const WordHit& hit) {
    const Position diagonal = hit.column - hit.row;
    Reached& reached = slot_for(diagonal);
    const Position lead = reached.diagonal == diagonal ? hit.column - reached.column : Frame::kFar;
    if (lead < 0 || (rules_.deepest > 0 && is_too_deep(hit)) ||
        (rules_.min_match > 0 && !lies_in_match(hit)))
      return;
    std::optional<Anchor> anchor = extend(hit.row, hit.column, lead, rules_.least);
    if (!anchor) return;
    if (anchor->end_column() > reached.column) reached = {diagonal, anchor->end_column()};
    if (rules_.deepest > 0) {
      ends_.push_back(anchor->end_column());
      std::ranges::push_heap(ends_, std::greater());
    }
    if (rules_.discounts_bias)
      anchor->score -= static_cast<std::int32_t>(rules_.odds->bias_in(problem_, anchor->box()));
    if (anchor->score >= rules_.least) harvest.seeds.push_back(*anchor);
  }

  const LocalProblem& problem_;
  const Code* target_;
  const Code* query_;
  const AnchorRules& rules_;
  Box limits_;
  const GaplessScores& scores_;
  std::vector<Reached> reached_;
  std::vector<Position> ends_;  ///< Of the anchors that hold the last hit's column, in a heap.
};

}  // namespace

SeedHarvest find_anchors(const LocalProblem& problem, const WordIndex& index,
                         std::span<const Stretch> columns, const AnchorRules& rules,
                         const char* stage, Shard shard) {
  const std::int64_t chunks = problem.query.size() / kAnchorChunk + 1;
  std::vector<SeedHarvest> by_chunk(shard.last(chunks) - shard.first(chunks));
  problem.monitor.begin_stage(stage, std::ssize(by_chunk));
  parallel_for(std::ssize(by_chunk), [&](std::int64_t number) {
    const Position from = (shard.first(chunks) + number) * kAnchorChunk;
    const std::span<const Stretch> own = overlapping(columns, {from, from + kAnchorChunk});
    if (!own.empty()) {
      const Stretch chunk{std::max(from, own.front().from),
                          std::min(from + kAnchorChunk, own.back().to)};
      const Box limits{0, problem.target.size(), chunk.from - kOverhang, chunk.to + kOverhang};
      const Axis query = problem.query.window(limits.columns());
      const LocalProblem loaded = problem.on(problem.target, query);
      AnchorFinder finder(loaded, rules, limits);
      finder.search(index, own, chunk);
      by_chunk[number] = std::move(finder.harvest);
    }
    problem.monitor.advance(1);
  });
  SeedHarvest all;
  std::size_t count = 0;
  for (const SeedHarvest& harvest : by_chunk) count += harvest.seeds.size();
  all.seeds.reserve(count);
  for (SeedHarvest& harvest : by_chunk) all.add(std::exchange(harvest, {}));
  return all;
}

SeedHarvest anchors_within(const LocalProblem& problem, const Box& box,
                           std::span<const Stretch> rows, std::span<const Stretch> columns,
                           const WordPattern& pattern, const AnchorRules& rules, bool from_start,
                           bool from_end) {
  const WordIndex index(problem.target.codes(), rows, pattern, problem.monitor);
  AnchorFinder finder(problem, rules, box);
  for (Position from = box.left; from < box.right; from += kAnchorChunk)
    finder.search(index, columns, {from, std::min(from + kAnchorChunk, box.right)});
  if (from_start) finder.add_from_corner(box.top, box.left);
  if (from_end) finder.add_from_corner(box.bottom, box.right);
  return std::move(finder.harvest);
}

void fuse_anchors(std::vector<Anchor>& anchors) {
  tbb::parallel_sort(anchors.begin(), anchors.end(), [](const Anchor& a, const Anchor& b) {
    return a.diagonal() != b.diagonal() ? a.diagonal() < b.diagonal() : a < b;
  });
  std::size_t kept = 0;
  for (const Anchor& anchor : anchors) {
    Anchor& last = anchors[std::max<std::size_t>(kept, 1) - 1];
    if (kept == 0 || last.diagonal() != anchor.diagonal() || last.end_row() < anchor.row) {
      anchors[kept++] = anchor;
    } else if (last.end_row() < anchor.end_row()) {
      const Anchor rest = anchor.part(last.end_row(), anchor.end_row());
      if (last.length >= kLongestFused) {
        anchors[kept++] = rest;
      } else {
        last.length += rest.length;
        last.score += rest.score;
      }
    }
  }
  anchors.resize(kept);
}

}  // namespace normalign::detail
