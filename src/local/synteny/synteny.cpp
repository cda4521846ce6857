#include "local/synteny/synteny.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "local/chance/chance_model.hpp"
#include "local/solve/greedy.hpp"
#include "local/synteny/guide.hpp"
#include "local/synteny/support.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr double kChanceRows = 10;
constexpr int kLooks = 3;
/// A gap up to this size is searched exactly.
constexpr std::int64_t kCellsSearchedWhole = 200'000;
constexpr Position kNarrowestGap = 8;

class SyntenySearch {
 public:
  explicit SyntenySearch(const LocalProblem& problem) : problem_(problem), odds_(problem) {
    const ChanceModel chance(problem);
    const Decimal best_by_chance = chance.threshold_for(1, offset());
    units_per_nat_ = static_cast<double>(best_by_chance.millionths()) *
                     static_cast<double>(offset()) / static_cast<double>(problem.model.unit) /
                     chance_nats(chance.cells());
  }

  /// Chains them with the paths kept so far.
  void add(std::vector<Path> found) {
    std::vector<Link> links(found.size());
    parallel_for(found.size(), [&](std::size_t k) {
      links[k] = {found[k].box, odds_.of(found[k]), paths_.size() + k};
    });
    std::move(found.begin(), found.end(), std::back_inserter(paths_));
    for (const Chain& chain : chains_)
      links.insert(links.end(), chain.links.begin(), chain.links.end());
    chains_ = supported_chains(problem_, odds_, std::move(links), LinkKind::kAlignments);
  }

  /// What lies in the gaps that were not searched before.
  std::vector<Path> look_again() {
    Masks masks(problem_);
    for (const Chain& chain : chains_) {
      for (const Link& link : chain.links) masks.add(paths_[link.id]);
    }
    const std::vector<Gap> gaps = new_gaps(masks);
    std::vector<std::vector<Path>> by_gap(gaps.size());
    parallel_for(gaps.size(), [&](std::size_t k) { by_gap[k] = search(gaps[k], masks); });
    std::vector<Path> all;
    for (std::vector<Path>& some : by_gap)
      std::move(some.begin(), some.end(), std::back_inserter(all));
    // The gaps of two chains may share residues.
    std::stable_sort(all.begin(), all.end(),
                     [&](const Path& a, const Path& b) { return comes_before(problem_, a, b); });
    std::vector<Path> found;
    for (Path& path : all) {
      if (!masks.allow(path)) continue;
      masks.add(path);
      found.push_back(std::move(path));
    }
    return found;
  }

  ChainedPaths finish() {
    std::vector<std::pair<Path*, std::int64_t>> rows;
    for (std::size_t number = 0; number < chains_.size(); ++number) {
      for (const Link& link : chains_[number].links)
        rows.emplace_back(&paths_[link.id], number + 1);
    }
    std::sort(rows.begin(), rows.end(), [&](const auto& a, const auto& b) {
      return comes_before(problem_, *a.first, *b.first);
    });
    ChainedPaths result;
    Masks masks(problem_);
    for (const auto& [path, chain] : rows) {
      // A path found later may rank higher, and its box hold one found earlier.
      if (problem_.mask == Mask::kBox) {
        if (!masks.allow(*path)) continue;
        masks.add(path->box);
      }
      result.paths.push_back(std::move(*path));
      result.chains.push_back(chain);
    }
    return result;
  }

 private:
  /// Other chains may have taken parts of a gap. What is left at each corner is searched.
  std::vector<Gap> new_gaps(const Masks& masks) {
    std::vector<Gap> gaps;
    const auto offer = [&](const Gap& gap) {
      if (Link{gap.box}.length() >= kNarrowestGap && searched_.insert(gap.box).second)
        gaps.push_back(gap);
    };
    for (const Chain& chain : chains_) {
      for (const Gap& gap : gaps_of(problem_, chain)) {
        if (gap.box.empty()) continue;
        const Stretches rows = parts_outside(masks.rows(), {gap.box.top, gap.box.bottom});
        const Stretches columns = parts_outside(masks.columns(), {gap.box.left, gap.box.right});
        if (rows.empty() || columns.empty()) continue;
        const Box first{rows.front().from, rows.front().to, columns.front().from,
                        columns.front().to};
        const Box last{rows.back().from, rows.back().to, columns.back().from, columns.back().to};
        if (gap.has_earlier) offer({first, true, gap.has_later && first == last});
        if (gap.has_later) offer({last, false, true});
      }
    }
    return gaps;
  }

  static double chance_nats(double cells) {
    return std::log(std::max(Odds::kKarlinK * cells, 3.0));
  }
  [[nodiscard]] std::int64_t offset() const {
    return std::max<std::int64_t>(problem_.length_offset, 100);
  }

  /// The gap's greedy list, down to what chance would give in it.
  [[nodiscard]] std::vector<Path> search(const Gap& gap, const Masks& masks) const {
    const Box& box = gap.box;
    std::vector<Span> spans;
    if (cells_in(box) <= kCellsSearchedWhole) {
      cover(box, spans);
    } else {
      spans = band_across(problem_, odds_, gap);
    }
    Frame frame = *problem_.frame_around(box.top, box.left);
    frame.box = box;
    std::vector<Path> list;
    for (std::vector<Span>& group : connected_groups(std::move(spans))) {
      Region region{frame, std::move(group)};
      const double nats = chance_nats(static_cast<double>(region.cells()));
      const LocalProblem stricter = problem_.at(
          std::max(problem_.threshold, Ratio{std::llround(nats * units_per_nat_), offset()}));
      for (Path& path : greedy_list_beside(stricter, masks, std::move(region)))
        list.push_back(std::move(path));
    }
    return list;
  }

  const LocalProblem& problem_;
  Odds odds_;
  double units_per_nat_ = 0;  ///< Of the gapped score.
  std::vector<Path> paths_;   ///< By Link::id, kept or not.
  std::vector<Chain> chains_;
  std::set<Box> searched_;
};

}  // namespace

Ratio threshold_without_neighbours(const LocalProblem& problem) {
  const Decimal by_chance = threshold_for_expected(problem, kChanceRows);
  return std::max(problem.threshold, Ratio{by_chance.millionths(), problem.model.unit}.reduced());
}

ChainedPaths keep_syntenic(const LocalProblem& problem, std::vector<Path> list) {
  if (list.empty()) return {};
  SyntenySearch search(problem);
  search.add(std::move(list));
  for (int look = 0; look < kLooks; ++look) {
    std::vector<Path> found = search.look_again();
    if (found.empty()) break;
    search.add(std::move(found));
  }
  return search.finish();
}

}  // namespace normalign::detail
