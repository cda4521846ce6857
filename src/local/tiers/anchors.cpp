#include "local/tiers/anchors.hpp"

#include <algorithm>
#include <optional>

#include "local/seeded/base_words.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr Position kAnchorChunk = Position{1} << 17;
/// An anchor ends this far outside its chunk, or every chunk would follow a long one whole.
constexpr Position kOverhang = 1024;
/// In matches. They let an anchor run on at 75% identity, and stop it before an axis's padding
/// ends.
constexpr Position kAnchorMismatch = 2;
constexpr Position kAnchorDrop = 10;

struct Flank {
  Position length = 0;
  Position mismatches = 0;
};

template <bool kRightward>
Flank extend_gaplessly(const Code* target, const Code* query, Position most) {
  Flank best;
  Flank reached;
  const auto score = [](Flank flank) {
    return flank.length - (kAnchorMismatch + 1) * flank.mismatches;
  };
  while (reached.length < most && score(reached) + kAnchorDrop > score(best)) {
    const Position done = reached.length;
    reached.length += kRightward ? matching_run(target + done, query + done, most - done)
                                 : matching_run_before(target - done, query - done, most - done);
    if (score(reached) > score(best)) best = reached;
    ++reached.length;
    ++reached.mismatches;
  }
  return best;
}

class ChunkAnchors {
 public:
  ChunkAnchors(const LocalProblem& problem, const AnchorRules& rules, Position from,
               SeedHarvest& harvest)
      : problem_(problem),
        least_match_(std::max<Position>(rules.min_match, rules.sampling.word)),
        from_(from),
        harvest_(harvest) {}

  void offer(WordHit hit) {
    const Position diagonal = hit.column - hit.row;
    Reached& reached = reached_[static_cast<std::size_t>(diagonal) % reached_.size()];
    if (reached.diagonal == diagonal && hit.column < reached.column) return;
    const Code* const target = problem_.target.codes() + hit.row;
    const Code* const query = problem_.query.codes() + hit.column;
    const Position ahead = matching_run(target, query, least_match_);
    if (ahead + matching_run_before(target, query, least_match_ - ahead) < least_match_ ||
        ahead == 0)
      return;

    Position most_after = from_ + kAnchorChunk + kOverhang - hit.column;
    if (problem_.is_self) {
      const std::optional<Frame> frame = problem_.frame_at(hit.row, hit.column);
      if (!frame) return;
      most_after = std::min(most_after, (frame->most_sum - hit.row - hit.column) / 2 + 1);
    }
    const Flank after = extend_gaplessly<true>(target, query, most_after);
    const Flank before = extend_gaplessly<false>(target, query, hit.column - from_ + kOverhang);
    const Position length = before.length + after.length;
    const Position score = length - 2 * (before.mismatches + after.mismatches);
    ++harvest_.matches;
    harvest_.seeds.push_back({hit.row - before.length, hit.column - before.length,
                              static_cast<std::int32_t>(length),
                              static_cast<std::int32_t>(score * FlankTest::kMatch)});
    if (hit.column + after.length > reached.column) reached = {diagonal, hit.column + after.length};
  }

 private:
  /// How far an anchor already covers a diagonal.
  struct Reached {
    Position diagonal = 0;
    Position column = 0;
  };

  const LocalProblem& problem_;
  Position least_match_;
  Position from_;
  SeedHarvest& harvest_;
  std::vector<Reached> reached_ = std::vector<Reached>(1024);
};

}  // namespace

SeedHarvest find_anchors(const LocalProblem& problem, const AnchorRules& rules) {
  std::vector<SeedHarvest> by_chunk(problem.query.size() / kAnchorChunk + 1);
  problem.monitor.begin_stage("finding long matches", std::ssize(by_chunk));
  {
    const WordTable table(problem.target, rules.sampling, problem.monitor);
    parallel_for(std::ssize(by_chunk), [&](Position chunk) {
      const Position from = chunk * kAnchorChunk;
      ChunkAnchors anchors(problem, rules, from, by_chunk[chunk]);
      table.look_up(problem.query, from, from + kAnchorChunk, rules.max_occurrences,
                    [&](std::span<const WordHit> hits) {
                      for (const WordHit hit : hits) anchors.offer(hit);
                      return true;
                    });
      problem.monitor.advance(1);
    });
  }
  SeedHarvest all;
  for (const SeedHarvest& harvest : by_chunk) all.matches += harvest.matches;
  all.seeds.reserve(all.matches);
  for (SeedHarvest& harvest : by_chunk) {
    all.seeds.insert(all.seeds.end(), harvest.seeds.begin(), harvest.seeds.end());
    harvest = {};
  }
  return all;
}

}  // namespace normalign::detail
