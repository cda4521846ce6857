#include "local/rounds/map.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "local/chain/copies.hpp"
#include "local/region/guided_paths.hpp"
#include "local/rounds/rivals.hpp"
#include "local/solve/greedy.hpp"
#include "local/solve/overlaps.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

void move_to_end(std::vector<Row>& some, std::vector<Row>& all) {
  std::ranges::move(some, std::back_inserter(all));
  some = std::vector<Row>();
}

std::vector<Link> links_of(const std::vector<Row>& rows) {
  std::vector<Link> links;
  links.reserve(rows.size());
  for (const Row& row : rows) links.push_back({row.outline.box, row.evidence, links.size()});
  return links;
}

/// The mean score of the rows' pairs, as a share of a match's.
double likeness_of(const LocalProblem& problem, std::span<const Row> rows) {
  std::int64_t score = 0;
  std::int64_t pairs = 1;
  for (const Row& row : rows) {
    score += row.outline.score;
    pairs += row.outline.box.along();
  }
  return 4 * static_cast<double>(score) / static_cast<double>(pairs) /
         std::max(static_cast<double>(problem.model.four_matches()), 1e-9);
}

StepCosts steps_between_rows(double likeness) {
  const double closeness = std::clamp(
      (likeness - tuning::kDistantScore) / (tuning::kCloseScore - tuning::kDistantScore), 0.0, 1.0);
  return StepCosts::concave(
      tuning::kDistantRowStep +
          static_cast<Evidence>(closeness *
                                static_cast<double>(tuning::kRowStep - tuning::kDistantRowStep)),
      false);
}

/// The order of the list. Two guides can hold equally good paths to one cell.
bool ranks_before(const LocalProblem& problem, const Row& a, const Row& b) {
  if (comes_before(problem, a.outline, b.outline)) return true;
  return !comes_before(problem, b.outline, a.outline) && a.cigar < b.cigar;
}

/// Adds the row to the masks if they allow it.
bool use_up(const Row& row, Masks& masks, Mask mask) {
  if (!uses_up_residues(mask)) {
    const Path path = row.path();
    const bool is_allowed = masks.allow(path);
    if (is_allowed) masks.add(path);
    return is_allowed;
  }
  const std::vector<Box> blocks = row.blocks();
  if (std::ranges::any_of(blocks, [&](const Box& block) { return masks.touch(block); }))
    return false;
  for (const Box& block : blocks) masks.add(block);
  return true;
}

/// What a row has beyond the cost of its place in the chain.
Evidence margin_in(const Chain& chain, std::size_t k, Evidence best_chance) {
  const StepCosts costs = StepCosts::concave(tuning::kAnchorStep, false, Frame::kFar);
  const auto step = [&](std::size_t from, std::size_t to) {
    if (from >= chain.links.size() || to >= chain.links.size()) return Evidence{0};
    return *costs.of(between(chain.links[from].box, chain.links[to].box));
  };
  return std::min(chain.evidence - best_chance,
                  chain.links[k].evidence - step(k - 1, k) - step(k, k + 1) + step(k - 1, k + 1));
}

}  // namespace

void AlignedPieces::add(AlignedPieces more) {
  move_to_end(more.rows, rows);
  move_to_end(more.cut, cut);
}

Map::Map(const LocalProblem& problem, const Plan& plan, std::shared_ptr<const MapTarget> target,
         SearchLog& log)
    : problem_(problem),
      odds_(problem),
      homology_(odds_),
      context_{problem, plan, odds_, std::move(target), log},
      masks_(problem),
      spanned_(problem) {}

std::vector<SupportedChain> Map::chains_of(const std::vector<Row>& rows) const {
  return supported_chains(problem_, links_of(rows), steps_between_rows(likeness_of(problem_, rows)),
                          std::max(context_.least_chain(), tuning::kLeastChainOfRows),
                          [&](const Link& link) { return rows[link.id].blocks(); });
}

bool Map::adopt(const std::vector<Path>& list) {
  std::atomic<bool> frees_bases = false;
  std::vector<std::vector<Row>> by_path(list.size());
  parallel_for(list.size(), [&](std::size_t k) {
    const Path& path = list[k];
    const Stretch whole{path.box.top + path.box.left, path.box.bottom + path.box.right};
    const bool goes_round =
        problem_.target.segment_at(path.box.top).turn == path.box.rows().length();
    if (context_.plan.cuts_unrelated && !goes_round &&
        homology_.related_parts(problem_, path) != Stretches{whole}) {
      frees_bases = true;
      return add_rows_along(problem_, homology_, path, false, by_path[k]);
    }
    const Row& row = by_path[k].emplace_back(path, homology_.evidence_of(problem_, path));
    if (context_.plan.cuts_unrelated && row.blocks().size() > 1) frees_bases = true;
  });
  std::vector<Row> all;
  for (std::vector<Row>& rows : by_path) move_to_end(rows, all);
  // Only supported rows may keep others out.
  std::vector<Row> supported;
  for (const Chain& chain : chains_of(all)) {
    for (const Link& link : chain.links) supported.push_back(std::move(all[link.id]));
  }
  return add_greedily(std::move(supported)) > 0 && frees_bases;
}

std::vector<Box> Map::blocks() const {
  std::vector<Box> all;
  for (const Row& row : rows_) std::ranges::copy(row.blocks(), std::back_inserter(all));
  return all;
}

Guides Map::guides_for(const Round& round) {
  context_.is_distant = !rows_.empty() && likeness_of(problem_, rows_) <= tuning::kDistantScore;
  Guides guides = round.source == Source::kNeighbours
                      ? guides_between(context_, chains_of(rows_))
                      : find_guides(context_, round, *masks_, spanned_);
  context_.log.stats.bands += std::ssize(guides.chains);
  context_.log.end_stage("bands");
  return guides;
}

AlignedPieces Map::align(const std::vector<AnchorChain>& guides, Shard shard) {
  std::vector<GuidePiece> pieces;
  for (const AnchorChain& chain : guides) add_pieces(chain, pieces);
  // A shard takes every so many, since neighbours are alike in cost.
  std::vector<AlignedPieces> by_piece((std::ssize(pieces) - shard.index + shard.count - 1) /
                                      shard.count);
  problem_.monitor.begin_stage("aligning", std::ssize(by_piece));
  parallel_for(by_piece.size(), [&](std::size_t k) {
    std::vector<Row>& rows = by_piece[k].rows;
    const auto take = [&](const LocalProblem& loaded, const Path& path, PathKind kind) {
      if (kind == PathKind::kCut) return void(by_piece[k].cut.emplace_back(path));
      const std::size_t earlier = rows.size();
      add_rows_along(loaded, homology_, path, context_.plan.centres_gaps, rows);
      // It was not picked from the whole comparison, and need not outdo the best of that.
      if (kind == PathKind::kFillsGap && rows.size() == earlier + 1)
        rows.back().evidence =
            std::max(context_.least_chain(), tuning::kLeastChainOfRows) + kNat * path.box.along();
    };
    align_piece(problem_, odds_, pieces[k * shard.count + shard.index], take);
    problem_.monitor.advance(1);
  });
  AlignedPieces all;
  for (AlignedPieces& own : by_piece) all.add(std::move(own));
  return all;
}

void Map::mend_cuts(AlignedPieces& pieces) const {
  std::ranges::sort(pieces.cut, [](const Row& a, const Row& b) {
    return std::tie(a.outline.box, a.cigar) < std::tie(b.outline.box, b.cigar);
  });
  std::vector<std::vector<Row*>> paths;
  std::map<std::pair<Position, Position>, std::size_t> path_by_end;
  for (Row& part : pieces.cut) {
    const Box& box = part.outline.box;
    const auto earlier = path_by_end.extract({box.top, box.left});
    const std::size_t number = earlier ? earlier.mapped() : paths.size();
    (earlier ? paths[number] : paths.emplace_back()).push_back(&part);
    path_by_end.emplace(std::pair(box.bottom, box.right), number);
  }
  problem_.monitor.begin_stage("cutting paths into rows", std::ssize(pieces.cut));
  std::vector<std::vector<Row>> by_path(paths.size());
  parallel_for(paths.size(), [&](std::size_t k) {
    Path path{spanning(paths[k].front()->outline.box, paths[k].back()->outline.box), 0, {}};
    for (Row* const part : paths[k]) append(path.cigar, std::exchange(*part, {}).path().cigar);
    add_rows_along(Excerpt(problem_, path.box.columns()).problem(), homology_, path,
                   context_.plan.centres_gaps, by_path[k]);
    problem_.monitor.advance(std::ssize(paths[k]));
  });
  for (std::vector<Row>& rows : by_path) move_to_end(rows, pieces.rows);
}

std::vector<Row> Map::in_chains(const Round& round, std::vector<Row> rows) {
  if (round.source == Source::kNeighbours) return rows;  // Their support is in the other rows.
  std::ranges::sort(rows, [](const Row& a, const Row& b) {
    return std::tie(a.outline.box, a.cigar) < std::tie(b.outline.box, b.cigar);
  });
  // An inversion may come both from its own guide and from the one around it.
  const auto is_same = [](const Row& a, const Row& b) { return a.outline.box == b.outline.box; };
  rows.erase(std::unique(rows.begin(), rows.end(), is_same), rows.end());
  const double likeness = likeness_of(problem_, rows_.empty() ? rows : rows_);
  const bool is_distant = likeness <= tuning::kDistantScore;
  std::erase_if(rows, [&](const Row& row) {
    const Box& box = row.outline.box;
    const bool pairs_transposons =
        round.source == Source::kRepeatWords
            ? is_marked_repeat(problem_, box) &&
                  (is_distant ||
                   likeness_of(problem_, {&row, 1}) < likeness - tuning::kMovedRepeatSlack)
            : is_distant &&
                  is_young_repeat(problem_, odds_, tuning::kAncestralRow, box, row.evidence);
    return pairs_transposons && !is_most_of_a_record(problem_, box.along(), box);
  });
  std::vector<Row> kept;
  kept.reserve(rows.size());
  for (const Chain& chain : chain_links(problem_, links_of(rows), steps_between_rows(likeness),
                                        context_.least_chain())) {
    if (round.source == Source::kRepeatWords && !is_long_or_whole(problem_, chain)) continue;
    spanned_.add(chain, tuning::kLongestSpannedGap);
    for (const Link& link : chain.links) kept.push_back(std::move(rows[link.id]));
  }
  return kept;
}

std::int64_t Map::add_uncontested(std::vector<Row>& rows) {
  if (!uses_up_residues(problem_.mask)) return 0;
  Masks contested(problem_);
  {
    Masks seen(problem_);
    for (const Row& row : rows) {
      if (seen.touch(row.outline.box)) contested.add(row.outline.box);
      seen.add(row.outline.box);
    }
  }
  std::int64_t bases = 0;
  for (Row& row : rows) {
    if (contested.touch(row.outline.box) || !use_up(row, *masks_, problem_.mask)) continue;
    bases += row.outline.box.along();
    rows_.push_back(std::exchange(row, {}));
  }
  std::erase_if(rows, [](const Row& row) { return row.cigar.empty(); });
  return bases;
}

std::int64_t Map::add_greedily(std::vector<Row> rows) {
  std::int64_t bases = add_uncontested(rows);
  const auto goes_after = [this](const Row& a, const Row& b) {
    return ranks_before(problem_, b, a);
  };
  tbb::parallel_sort(rows.begin(), rows.end(), goes_after);
  std::vector<Row> parts;  // A heap of what conflicts have left.
  problem_.monitor.begin_stage("choosing rows", std::ssize(rows));
  while (!rows.empty() || !parts.empty()) {
    const bool takes_part =
        !parts.empty() && (rows.empty() || goes_after(rows.back(), parts.front()));
    if (takes_part) std::ranges::pop_heap(parts, goes_after);
    std::vector<Row>& source = takes_part ? parts : rows;
    Row row = std::move(source.back());
    source.pop_back();
    problem_.monitor.advance(takes_part ? 0 : 1);
    if (use_up(row, *masks_, problem_.mask)) {
      bases += row.outline.box.along();
      rows_.push_back(std::move(row));
      continue;
    }
    auto earlier = std::ssize(parts);
    add_rows_outside(problem_, homology_, row, masks_->obstacles(row.outline.box), parts);
    while (earlier < std::ssize(parts))
      std::push_heap(parts.begin(), parts.begin() + ++earlier, goes_after);
  }
  return bases;
}

void Map::make_room() {
  if (problem_.target.size() <= tuning::kLargestKeptIndex) return;
  context_.target.reset();
  release_freed_memory();
}

void Map::run_rounds(std::optional<AlignedPieces> first) {
  for (const Round& round : context_.plan.rounds) {
    bool is_due = round.adds_to_map();
    for (int run = 0; is_due && run < tuning::kRepeatRounds; ++run) {
      context_.log.run_round(round, [&] {
        const Guides guides = first ? Guides() : guides_for(round);
        make_room();
        AlignedPieces pieces =
            first ? *std::exchange(first, std::nullopt) : align(guides.chains, {});
        mend_cuts(pieces);
        context_.log.end_stage("align");
        const std::size_t earlier = rows_.size();
        std::vector<Row> rows = in_chains(round, std::move(pieces.rows));
        settle_overlaps(problem_, homology_, rows);
        const std::int64_t bases = add_greedily(std::move(rows));
        make_room();
        context_.log.end_stage("synteny");
        // Another run pays if the copies that were tried are used up, and others may be free.
        is_due = round.source == Source::kRepeatWords && guides.met_frequent_words &&
                 bases * tuning::kColumnsPerGainedBase > guides.open_columns;
        return rows_.size() - earlier;
      });
    }
  }
}

void Map::keep_chains() {
  masks_.reset();
  const std::vector<SupportedChain> chains = chains_of(rows_);
  make_room();
  const std::vector<Rivalry> rivalries = find_rivals(context_, chains, rows_);
  context_.target.reset();
  std::vector<Row> kept;
  kept.reserve(rows_.size());
  std::map<std::size_t, std::vector<Box>> cuts;  // By a row's place among those kept.
  std::int64_t number = 0;
  for (std::size_t k = 0; k < chains.size(); ++k) {
    const SupportedChain& chain = chains[k];
    if (rivalries[k].is_paralog) continue;
    ++number;
    auto unlike = rivalries[k].unlike_copies.begin();
    for (std::size_t at = 0; at < chain.links.size(); ++at) {
      const auto margin = static_cast<double>(margin_in(chain, at, odds_.of_best_chance()));
      for (; unlike != rivalries[k].unlike_copies.end() && unlike->id == chain.links[at].id;
           ++unlike)
        cuts[kept.size()].push_back(unlike->box);
      kept.push_back(std::move(rows_[chain.links[at].id]));
      verdicts_.push_back(
          {number, quality_for(rivalries[k].odds_against + std::exp(-margin / kNat))});
    }
  }
  rows_ = std::move(kept);

  // A long gap that another row has come to lie in ends its own row.
  masks_.emplace(problem_);
  for (const Row& row : uses_up_residues(problem_.mask) ? std::span(rows_) : std::span<Row>()) {
    for (const Box& block : row.blocks()) masks_->add(block);
  }
  for (std::size_t k = 0, count = masks_->has_residues() ? rows_.size() : 0; k < count; ++k) {
    const std::vector<Box> blocks = rows_[k].blocks();
    for (std::size_t at = 1; at < blocks.size(); ++at) {
      const Box gap = between(blocks[at - 1], blocks[at]);
      if (masks_->touch(gap))
        cuts[k].push_back(gap.rows().length() > 0
                              ? Box{gap.top, gap.bottom, -Frame::kFar, Frame::kFar}
                              : Box{-Frame::kFar, Frame::kFar, gap.left, gap.right});
    }
  }
  for (const auto& [k, obstacles] : cuts) {
    add_rows_outside(problem_, homology_, std::exchange(rows_[k], {}), obstacles, rows_);
    verdicts_.resize(rows_.size(), Verdict(verdicts_[k]));
  }
  masks_.reset();
  context_.log.end_stage("synteny");
}

ChainedPaths Map::take(std::size_t limit) {
  // Sorting the rows' numbers alone would miss the cache at every step.
  std::vector<std::pair<Ratio, std::size_t>> ranks;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (!rows_[k].cigar.empty()) ranks.emplace_back(problem_.normalized(rows_[k].outline), k);
  }
  std::ranges::sort(ranks, [this](const auto& a, const auto& b) {
    return b.first < a.first ||
           (!(a.first < b.first) && ranks_before(problem_, rows_[a.second], rows_[b.second]));
  });
  std::vector<std::size_t> order;
  std::ranges::transform(ranks, std::back_inserter(order),
                         [](const auto& rank) { return rank.second; });
  if (problem_.mask ==
      Mask::kBox) {  // A row found later may rank higher, and its box hold another.
    Masks masks(problem_);
    std::erase_if(order, [&](std::size_t k) { return !use_up(rows_[k], masks, Mask::kBox); });
  }
  order.resize(std::min(order.size(), limit));
  ChainedPaths result{std::vector<Path>(order.size())};
  parallel_for(order.size(),
               [&](std::size_t k) { result.paths[k] = std::exchange(rows_[order[k]], {}).path(); });
  for (const std::size_t k : order) {
    result.chains.push_back(verdicts_[k].chain);
    if (context_.plan.gives_qualities) result.qualities.push_back(verdicts_[k].quality);
  }
  return result;
}

}  // namespace normalign::detail
