#include "local/rounds/guides.hpp"

#include <algorithm>
#include <utility>

#include "local/chain/copies.hpp"
#include "local/index/seed_mask.hpp"
#include "local/problem/tuning.hpp"
#include "local/region/gap_search.hpp"
#include "local/rounds/spaced_search.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// Whether it may turn out long, or nearly all of its record.
bool may_be_long_or_whole(const Axis& axis, Stretch stretch) {
  return stretch.length() >=
         std::min(tuning::kLongExtent, axis.segment_at(stretch.from).residues() / 2);
}

class AnchorSearch {
 public:
  AnchorSearch(const MapContext& map, const Masks& masks)
      : map_(map),
        problem_(map.problem),
        rows_(masks.rows().outside(stretches_of(problem_.target), tuning::kShortestSearched)),
        columns_(masks.columns().outside(stretches_of(problem_.query), tuning::kShortestSearched)) {
  }

  [[nodiscard]] std::int64_t open_columns() const { return total_length(columns_); }

  SeedHarvest search_sparsely() {
    AnchorRules rules = sparse_rules();
    rules.lookup = {std::min(tuning::kSparseOccurrences, map_.plan.max_occurrences)};
    return find_anchors(problem_, map_.target->sparse_words(problem_.monitor),
                        unmarked_stretches(problem_.query, columns_, map_.plan.seed_mask), rules,
                        "seeding sparsely");
  }

  SeedHarvest search_densely(const Footprint& spanned) {
    if (static_cast<double>(total_length(rows_)) > tuning::kMostFreeSearched) {
      rows_ = spanned.masks().rows().outside(rows_, tuning::kShortestSearched);
      columns_ = spanned.masks().columns().outside(columns_, tuning::kShortestSearched);
    }
    return detail::search_densely(problem_, map_.plan, map_.odds, rows_, columns_);
  }

  /// Lower case and frequent words were only postponed, unless the seed mask is `case`.
  SeedHarvest search_repeats() {
    std::erase_if(columns_, [&](Stretch s) {
      return s.length() < shortest(problem_.query, problem_.target, s);
    });
    std::erase_if(rows_, [&](Stretch s) {
      return s.length() < shortest(problem_.target, problem_.query, s);
    });
    // Between distant genomes, two lower-case stretches would be paired only as most of a record.
    const bool pairs_no_repeats =
        map_.is_distant && problem_.target.marks_repeats() && problem_.query.marks_repeats() &&
        std::min(problem_.target.segments().back().residues(),
                 problem_.query.segments().back().residues()) > tuning::kLongestTransposon;
    if (map_.plan.seed_mask == SeedMask::kCase || pairs_no_repeats) {
      rows_ = unmarked_stretches(problem_.target, rows_, SeedMask::kCase);
      columns_ = unmarked_stretches(problem_.query, columns_, SeedMask::kCase);
    }
    if (rows_.empty() || columns_.empty()) return {};
    const auto height = static_cast<double>(total_length(rows_));
    const WordPattern words =
        WordPattern::spaced(std::max(height / tuning::kRepeatHits, tuning::kLeastRarity),
                            map_.odds.chance_identity(), sparsity_for(height));
    const WordIndex index(problem_.target.codes(), rows_, words, problem_.monitor);
    AnchorRules rules = sparse_rules();
    rules.lookup = {tuning::kOccurrencesInRepeatRound, tuning::kPlacesInRepeatRound};
    rules.deepest = tuning::kDeepestInRepeatRound;
    if (open_columns() <= tuning::kFewRepeatBases) {
      rules.deepest = tuning::kRepeatOccurrences;
      rules.lookup = {rules.deepest, rules.deepest};
    }
    return find_anchors(problem_, index, columns_, rules, "seeding repeats");
  }

 private:
  /// Of a stretch that could hold a long alignment, or most of a record of either side.
  static Position shortest(const Axis& own, const Axis& other, Stretch stretch) {
    const Position record =
        std::min(own.segment_at(stretch.from).residues(), other.segments().back().residues());
    return std::min(tuning::kLongExtent, record / 2);
  }

  [[nodiscard]] AnchorRules sparse_rules() const {
    return {.odds = &map_.odds,
            .least =
                std::max(map_.odds.of_best_chance() - tuning::kSparseAllowance, tuning::kLeastHint),
            .deepest = tuning::kDeepest,
            .discounts_bias = true};
  }

  const MapContext& map_;
  const LocalProblem& problem_;
  Stretches rows_;
  Stretches columns_;
};

/// A chain that has both ends outside goes around the others, as around an inversion.
bool lies_within(const Footprint& others, const Chain& chain) {
  return others.holds_a_side(chain.bounds()) && (others.holds_a_side(chain.links.front().box) ||
                                                 others.holds_a_side(chain.links.back().box));
}

/// If an end is taken, the chain may be an extra copy of what lies there.
bool is_strong_and_free(const Chain& chain, const Footprint& taken) {
  const Box inner = chain.bounds().padded(-tuning::kOvershoot);
  return chain.evidence >= tuning::kStrongChain &&
         !taken.masks().touch({inner.top, inner.top + 1, inner.left, inner.left + 1}) &&
         !taken.masks().touch({inner.bottom - 1, inner.bottom, inner.right - 1, inner.right});
}

std::vector<Chain> choose_for(const MapContext& map, const Round& round,
                              const std::vector<Anchor>& anchors, const Masks& masks,
                              const Footprint& spanned, Footprint& taken) {
  const LocalProblem& problem = map.problem;
  StepCosts costs = StepCosts::concave(tuning::kAnchorStep, true);
  if (round.source == Source::kRepeatWords) {
    costs.reach = tuning::kLongestRepeatStep;
    return choose_chains(problem, links_of(anchors), costs, map.least_chain(), masks, taken,
                         [&](const Chain& chain) {
                           return may_be_long_or_whole(problem.target, chain.bounds().rows()) ||
                                  may_be_long_or_whole(problem.query, chain.bounds().columns());
                         });
  }
  // Sparse anchors leave most of a chain's bases untaken, so a weak chain in its gaps must wait
  // until it has been aligned. A strong one would by then have lost bases to stray repeats.
  const bool is_first = round.source == Source::kSparseWords;
  const bool is_last = &round == &map.plan.rounds.back();
  const Evidence least =
      std::max(map.least_chain(), is_first && !is_last ? tuning::kClearChain : 0);
  Footprint chosen(problem);
  const auto is_due = [&](const Chain& chain) {
    const Box bounds = chain.bounds();
    const bool must_wait =
        is_first ? !is_strong_and_free(chain, taken) && lies_within(chosen, chain)
                 : bounds.along() < tuning::kLongExtent &&
                       (spanned.holds_both_sides(bounds) || chosen.holds_both_sides(bounds));
    if (!must_wait) chosen.add(chain, Frame::kFar);
    return !must_wait;
  };
  return choose_chains(problem, discounted_links(problem, anchors), costs, least, masks, taken,
                       is_due);
}

/// The cells around a chain, up to the nearest residues beyond its ends that are in use.
Box room_around(const LocalProblem& problem, const Box& bounds,
                std::span<const Masks* const> used) {
  Box room = problem.frame_around(bounds.top, bounds.left)->box;
  const auto narrow = [](const StretchSet& set, Stretch own, Position& from, Position& to) {
    const Stretches before = set.openings(own.from - 1, own.from);
    const Stretches after = set.openings(own.to, own.to + 1);
    from = std::max(from, before.empty() ? own.from : before.front().from);
    to = std::min(to, after.empty() ? own.to : after.front().to);
  };
  for (const Masks* const masks : used) {
    narrow(masks->rows(), bounds.rows(), room.top, room.bottom);
    narrow(masks->columns(), bounds.columns(), room.left, room.right);
  }
  return room;
}

}  // namespace

Guides find_guides(MapContext& map, const Round& round, const Masks& masks,
                   const Footprint& spanned) {
  const LocalProblem& problem = map.problem;
  AnchorSearch search(map, masks);
  SeedHarvest harvest = round.source == Source::kSparseWords  ? search.search_sparsely()
                        : round.source == Source::kDenseWords ? search.search_densely(spanned)
                                                              : search.search_repeats();
  Guides guides{{}, harvest.skipped > 0, search.open_columns()};
  map.log.stats.seeds += harvest.matches;
  if (round.source == Source::kDenseWords) map.log.stats.skipped_seeds += harvest.skipped;
  map.log.end_stage("seed");

  problem.monitor.begin_stage("chaining", 3);
  harvest.add({map.postponed});
  fuse_anchors(harvest.seeds);
  if (round.source == Source::kDenseWords) {
    std::ranges::copy_if(harvest.seeds, std::back_inserter(map.postponed), [&](const Anchor& each) {
      return is_most_of_a_record(problem, 4 * Position{each.length}, each.box());
    });
  }
  Footprint taken(problem);
  Stretches contested = contested_columns(harvest.seeds);
  cut_at_arrays(harvest.seeds, contested);
  contested = with_repeats(contested, harvest.repeats);
  const std::vector<Chain> chosen = choose_for(map, round, harvest.seeds, masks, spanned, taken);
  problem.monitor.advance(2);
  for (const Chain& chain : chosen) {
    const std::size_t first = guides.chains.size();
    for (const Anchor& anchor : chain.anchors(harvest.seeds)) {
      // What earlier rounds have aligned is not aligned again.
      if (guides.chains.size() == first ||
          masks.touch(between(guides.chains.back().back().box(), anchor.box())))
        guides.chains.emplace_back();
      guides.chains.back().push_back(anchor);
    }
  }
  parallel_for(guides.chains.size(), [&](std::size_t k) {
    AnchorChain& chain = guides.chains[k];
    const Box room = room_around(problem, bounds_of(chain), std::array{&masks, &taken.masks()});
    for (const Direction direction : {Direction::kForward, Direction::kBackward})
      seed_beyond(problem, map.odds, room, direction, chain);
    reopen_arrays(chain, contested);
  });
  problem.monitor.advance(1);
  return guides;
}

Guides guides_between(const MapContext& map, const std::vector<SupportedChain>& chains) {
  const auto first_pair = [](const Link& link) {
    return Anchor{link.box.top, link.box.left, 1, static_cast<std::int32_t>(tuning::kSureAnchor)};
  };
  const auto last_pair = [](const Link& link) {
    return Anchor{link.box.bottom - 1, link.box.right - 1, 1,
                  static_cast<std::int32_t>(tuning::kSureAnchor)};
  };
  Guides guides;
  for (const Chain& chain : chains) {
    const Box bounds = chain.bounds();
    const Box room = bounds.padded(tuning::kMostEndReach)
                         .clipped_to(map.problem.frame_around(bounds.top, bounds.left)->box);
    seed_beyond(map.problem, map.odds, room, Direction::kBackward,
                guides.chains.emplace_back(1, first_pair(chain.links.front())));
    seed_beyond(map.problem, map.odds, room, Direction::kForward,
                guides.chains.emplace_back(1, last_pair(chain.links.back())));
    for (std::size_t k = 1; k < chain.links.size(); ++k) {
      if (between(chain.links[k - 1].box, chain.links[k].box).along() >=
          tuning::kShortestSearched / 2)
        guides.chains.push_back({last_pair(chain.links[k - 1]), first_pair(chain.links[k])});
    }
  }
  return guides;
}

}  // namespace normalign::detail
