#include "local/rounds/rivals.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <utility>

#include "local/anchor/word_anchors.hpp"
#include "local/region/gap_search.hpp"
#include "local/region/guided_paths.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// The columns of a short chain, or else three samples that start where a row does or lie in one.
Stretches probes_of(const Chain& chain) {
  const Stretch whole = chain.bounds().columns();
  if (whole.length() <= 3 * tuning::kProbeLength) return {whole};
  const Position middle = (whole.from + whole.to - tuning::kProbeLength) / 2;
  const Link& after = *std::ranges::partition_point(
      chain.links, [=](const Link& link) { return link.box.right <= middle; });
  const Position from =
      std::min(std::max(middle, after.box.left), whole.to - 2 * tuning::kProbeLength);
  return {{whole.from, whole.from + tuning::kProbeLength},
          {from, from + tuning::kProbeLength},
          {whole.to - tuning::kProbeLength, whole.to}};
}

/// How some paths pair the columns of a probe.
struct Placement {
  void add(const LocalProblem& problem, const Path& path, Stretch probe) {
    for_each_run(path.box, path.cigar, [&](CigarRun run, Position row, Position column) {
      const Position from = std::max(column, probe.from);
      const Position to = std::min(column + run.length, probe.to);
      if (is_gap(run.op) ? from != column || from >= to : from >= to) return;
      differences += run.op == Op::kMatch ? 0 : is_gap(run.op) ? 1 : to - from;
      // A long gap costs a chain little.
      run.length = static_cast<std::uint32_t>(
          is_gap(run.op) ? std::min<Position>(run.length, tuning::kLongGap) : to - from);
      score += problem.score_of(run, row + from - column, from);
      rows = {std::min(rows.from, row + from - column), std::max(rows.to, row + to - column)};
    });
  }

  std::int64_t score = 0;
  std::int64_t differences = 0;
  Stretch rows{Frame::kFar, 0};
};

/// Of the pairs of some links, which number the rows.
double mismatch_share(std::span<const Link> links, const std::vector<Row>& rows) {
  std::int64_t mismatches = 0;
  std::int64_t pairs = 1;
  for (const Link& link : links) {
    mismatches += rows[link.id].mismatches();
    pairs += link.box.along();
  }
  return static_cast<double>(mismatches) / static_cast<double>(pairs);
}

bool is_far_better(double lead, std::int64_t differences, std::int64_t own_differences) {
  return lead > tuning::kBetterPlace && 3 * differences <= own_differences;
}

class RivalFinder {
 public:
  RivalFinder(const MapContext& map, const WordIndex& index, const std::vector<Row>& rows,
              const StretchSet& probes)
      : map_(map), problem_(map.problem), rows_(rows) {
    const AnchorRules rules{
        .odds = &map.odds,
        .lookup = {tuning::kRepeatOccurrences, tuning::kPlacesOfFrequentWord},
        .least = std::max(map.odds.of_best_chance() - tuning::kSparseAllowance, tuning::kLeastHint),
        .deepest = tuning::kDeepest};
    anchors_ =
        find_anchors(problem_, index, probes.stretches(0, Frame::kFar), rules, "seeking rivals")
            .seeds;
    fuse_anchors(anchors_);
    std::ranges::stable_sort(anchors_, {}, &Anchor::column);
    for (const Anchor& anchor : anchors_)
      furthest_.push_back(std::max(furthest_.empty() ? 0 : furthest_.back(), anchor.end_column()));
  }

  [[nodiscard]] Rivalry judge(const Chain& chain) const {
    // A rival of the whole chain must be one in every probe, and is paired up by rank.
    std::array<double, tuning::kRivalsAligned> leads{};
    std::int64_t own_differences = 0;
    std::int64_t rival_differences = 0;
    for (const Stretch probe : probes_of(chain)) {
      const Placement own = own_placement(chain, probe);
      std::vector<Placement> rivals = rivals_of(own, probe);
      rivals.resize(leads.size());
      for (std::size_t k = 0; k < leads.size(); ++k)
        leads[k] += static_cast<double>(rivals[k].score - own.score) * map_.odds.per_unit();
      own_differences += own.differences;
      rival_differences += rivals.front().differences;
    }
    Rivalry rivalry{0, is_far_better(leads.front(), rival_differences, own_differences)};
    for (const double lead : leads) rivalry.odds_against += std::exp(std::min(lead / kNat, 50.0));
    return rivalry;
  }

  /// Within an array, being collinear does not show that two copies are the same one.
  [[nodiscard]] bool has_better_neighbour(const Link& stretch) const {
    const Placement own = own_placement({{stretch}}, stretch.box.columns());
    return std::ranges::any_of(rivals_of(own, stretch.box.columns()), [&](const Placement& rival) {
      return std::abs(rival.rows.from - own.rows.from) <= tuning::kLongestStep &&
             &problem_.target.segment_at(rival.rows.from) ==
                 &problem_.target.segment_at(own.rows.from) &&
             is_far_better(static_cast<double>(rival.score - own.score) * map_.odds.per_unit(),
                           rival.differences, own.differences);
    });
  }

 private:
  [[nodiscard]] Placement own_placement(const Chain& chain, Stretch probe) const {
    const Excerpt excerpt(problem_, probe);
    Placement own;
    for (auto link = std::ranges::partition_point(
             chain.links, [=](const Link& each) { return each.box.right <= probe.from; });
         link != chain.links.end() && link->box.left < probe.to; ++link)
      own.add(excerpt.problem(), rows_[link->id].path(), probe);
    return own;
  }

  /// Within some columns, and outside the rows of a placement.
  [[nodiscard]] std::vector<Anchor> other_anchors(Stretch columns, Stretch own_rows) const {
    std::vector<Anchor> others;
    const Position turn = problem_.target.segment_at(own_rows.from).turn;
    for (auto anchor = anchors_.begin() +
                       (std::ranges::upper_bound(furthest_, columns.from) - furthest_.begin());
         anchor != anchors_.end() && anchor->column < columns.to; ++anchor) {
      const Position top = std::max(anchor->column, columns.from) - anchor->diagonal();
      const Position bottom = std::min(anchor->end_column(), columns.to) - anchor->diagonal();
      const auto is_own = [&](Position shift) {
        return own_rows.from <= (top + bottom) / 2 + shift &&
               (top + bottom) / 2 + shift < own_rows.to;
      };
      if (top < bottom && !is_own(0) && !is_own(turn) && !is_own(-turn))
        others.push_back(anchor->part(top, bottom));
    }
    return others;
  }

  /// The best first.
  [[nodiscard]] std::vector<Placement> rivals_of(const Placement& own, Stretch probe) const {
    if (own.rows.length() <= 0) return {};
    const Stretch opposite = problem_.query.on_other_strand(probe);
    std::vector<Anchor> anchors = other_anchors(probe, own.rows);
    for (const Anchor& anchor : other_anchors(opposite, own.rows)) anchors.push_back(anchor);
    // With under a third of the evidence in its anchors, a place cannot come near.
    const auto least =
        static_cast<Evidence>(static_cast<double>(own.score) * map_.odds.per_unit() / 3);
    std::vector<Chain> chains =
        chain_links(problem_, links_of(anchors),
                    StepCosts::concave(tuning::kAnchorStep, true, probe.length()), least);
    chains.resize(std::min(chains.size(), tuning::kRivalsAligned));
    std::vector<Placement> rivals;
    for (const Chain& chain : chains) {
      const Box bounds = chain.bounds();
      const Stretch columns =
          probe.from <= bounds.left && bounds.left < probe.to ? probe : opposite;
      GuidePiece piece{chain.anchors(anchors)};
      const Box room = problem_.frame_around(bounds.top, bounds.left)
                           ->box.clipped_to({0, Frame::kFar, columns.from, columns.to});
      for (const Direction direction : {Direction::kForward, Direction::kBackward})
        seed_beyond(problem_, map_.odds, room, direction, piece.anchors);
      Placement& rival = rivals.emplace_back();
      align_piece(problem_, map_.odds, piece,
                  [&](const LocalProblem& loaded, const Path& path, PathKind /*kind*/) {
                    rival.add(loaded, path, columns);
                  });
    }
    std::ranges::stable_sort(rivals, std::greater(), &Placement::score);
    return rivals;
  }

  const MapContext& map_;
  const LocalProblem& problem_;
  const std::vector<Row>& rows_;
  std::vector<Anchor> anchors_;     // By column.
  std::vector<Position> furthest_;  // The last end of the anchors up to each.
};

}  // namespace

std::vector<Rivalry> find_rivals(const MapContext& map, const std::vector<SupportedChain>& chains,
                                 const std::vector<Row>& rows) {
  std::vector<Rivalry> rivalries(chains.size());
  if (chains.empty()) return rivalries;
  const Position longest = std::min(tuning::kLongestTransposon,
                                    chains.front().bounds().along() / tuning::kBestChainLengths);
  const double most_mismatches =
      tuning::kMovedChanges * mismatch_share(chains.front().links, rows) + tuning::kMovedSlack;
  parallel_for(map.plan.cuts_unrelated ? chains.size() : 0, [&](std::size_t k) {
    const SupportedChain& chain = chains[k];
    rivalries[k].is_paralog = chain.is_inserted && chain.bounds().along() < longest &&
                              mismatch_share(chain.links, rows) > most_mismatches;
    if (rivalries[k].is_paralog || most_mismatches > tuning::kMostChangedCopies) return;
    for (const Link& link : chain.links) {
      if (link.box.along() < tuning::kLongPiece && chain.links.size() > 1 &&
          mismatch_share({&link, 1}, rows) > most_mismatches + tuning::kMovedSlack) {
        rivalries[k].unlike_copies.push_back({link.box, 0, link.id});
        continue;
      }
      for (const Box& box :
           rows[link.id].changed_stretches(most_mismatches + tuning::kMovedSlack)) {
        if (box.along() <= 3 * tuning::kProbeLength)
          rivalries[k].unlike_copies.push_back({box, 0, link.id});
      }
    }
  });

  // A contig keeps its row even at a poorer copy, since it has no other.
  const auto may_be_stray = [&](const SupportedChain& chain) {
    const Position bases = chain.bounds().along();
    return map.plan.cuts_unrelated &&
           (chain.is_inserted || (bases < tuning::kLongestTransposon &&
                                  !is_most_of_a_record(map.problem, 2 * bases, chain.bounds())));
  };
  const auto is_tried = [&](std::size_t k) {
    return !rivalries[k].is_paralog && (map.plan.gives_qualities || may_be_stray(chains[k]));
  };
  StretchSet probes;
  for (std::size_t k = 0; k < chains.size(); ++k) {
    Stretches own = is_tried(k) ? probes_of(chains[k]) : Stretches();
    for (const Link& stretch : rivalries[k].unlike_copies) own.push_back(stretch.box.columns());
    for (const Stretch probe : own) {
      const Stretch opposite = map.problem.query.on_other_strand(probe);
      probes.add(probe.from, probe.to);
      if (opposite.length() > 0) probes.add(opposite.from, opposite.to);
    }
  }
  if (probes.empty()) return rivalries;
  const MapTarget own(map.problem.target, map.plan.is_map ? map.plan.seed_mask : SeedMask::kNone);
  std::optional<WordIndex> room;
  const WordIndex& index =
      (map.target ? *map.target : own)
          .sparse_words_for(map.problem.query, probes.stretches(0, Frame::kFar),
                            map.problem.monitor, room);
  const RivalFinder finder(map, index, rows, probes);
  parallel_for(chains.size(), [&](std::size_t k) {
    std::vector<Link> stretches = std::move(rivalries[k].unlike_copies);
    if (is_tried(k)) {
      rivalries[k] = finder.judge(chains[k]);
      rivalries[k].is_paralog &= may_be_stray(chains[k]);
    }
    std::erase_if(stretches, [&](const Link& each) { return !finder.has_better_neighbour(each); });
    rivalries[k].unlike_copies = std::move(stretches);
  });
  return rivalries;
}

std::vector<std::int64_t> qualities_in(const LocalProblem& problem, const std::vector<Path>& list) {
  const double nats_per_unit = Odds(problem).per_unit() / kNat;
  std::vector<std::pair<Stretch, std::size_t>> sides;
  std::vector<double> odds_against(list.size());
  for (const Path& path : list) {
    const Segment& record = problem.query.segment_at(path.box.left);
    odds_against[sides.size()] = Odds::kKarlinK *
                                 static_cast<double>(problem.target.known_bases()) * 2 *
                                 static_cast<double>(record.residues()) *
                                 std::exp(-nats_per_unit * static_cast<double>(path.score));
    sides.emplace_back(problem.residues_of(path.box.columns()), sides.size());
  }
  std::ranges::sort(sides, {},
                    [](const auto& side) { return std::pair(side.first.from, side.second); });
  const auto weigh = [&](std::size_t own, Stretch columns, std::size_t rival, Position shared) {
    if (2 * shared <= columns.length()) return;
    const auto lead = static_cast<double>(list[rival].score - list[own].score);
    odds_against[own] += std::exp(std::min(nats_per_unit * lead, 50.0));
  };
  for (auto first = sides.begin(); first != sides.end(); ++first) {
    for (auto later = first + 1; later != sides.end() && later->first.from < first->first.to;
         ++later) {
      const Position shared = std::min(first->first.to, later->first.to) - later->first.from;
      weigh(first->second, first->first, later->second, shared);
      weigh(later->second, later->first, first->second, shared);
    }
  }
  std::vector<std::int64_t> qualities;
  std::ranges::transform(odds_against, std::back_inserter(qualities), quality_for);
  return qualities;
}

std::int64_t quality_for(double odds_against) {
  return std::llround(10 * std::log10(1 + 1 / std::max(odds_against, 1e-6)));
}

}  // namespace normalign::detail
