#include "local/chain/copies.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/stretch_set.hpp"
#include "local/index/seed_mask.hpp"
#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

/// How many of the anchors before one are compared with it.
constexpr std::size_t kNeighboursCompared = 12;
constexpr std::int64_t kFullWeight = 1024;

/// What a position is worth, given how many stretches hold it, summed along an axis.
class CopyWeights {
 public:
  void add(Stretch stretch) {
    if (stretch.length() == 0) return;
    edges_.push_back(2 * stretch.from + 1);
    edges_.push_back(2 * stretch.to);
  }
  /// Call it between the last add() and the first query.
  void sum() {
    std::sort(edges_.begin(), edges_.end());
    sums_.resize(edges_.size());
    std::int64_t depth = 0;
    for (std::size_t k = 1; k < edges_.size(); ++k) {
      depth += edges_[k - 1] % 2 == 1 ? 1 : -1;
      const std::int64_t divisor =
          std::clamp<std::int64_t>(depth * depth, 1, tuning::kMostDiscount);
      sums_[k] = sums_[k - 1] + (edges_[k] / 2 - edges_[k - 1] / 2) * (kFullWeight / divisor);
    }
  }
  /// The mean within a stretch that was added; or full, if none was.
  [[nodiscard]] std::int64_t in(Stretch stretch) const {
    if (edges_.empty()) return kFullWeight;
    const auto sum_to = [this](Position position) {
      return sums_[std::ranges::lower_bound(edges_, 2 * position) - edges_.begin()];
    };
    return (sum_to(stretch.to) - sum_to(stretch.from)) / stretch.length();
  }

 private:
  std::vector<Position> edges_;  // Twice the position, and one more for a start.
  std::vector<std::int64_t> sums_;
};

void discount(Link& link, const CopyWeights& rows, const CopyWeights& columns) {
  link.evidence = link.evidence *
                  std::min(rows.in(link.box.rows()), columns.in(link.box.columns())) / kFullWeight;
}

void add_even_parts(const LocalProblem& problem, const Odds& odds, const Anchor& anchor,
                    std::vector<Anchor>& parts) {
  const Code* const target = problem.target.codes() + anchor.row;
  const Code* const query = problem.query.codes() + anchor.column;
  const std::size_t first = parts.size();
  Evidence total = 0;
  const auto add = [&](Position from, Position to) {
    Evidence evidence = 0;
    for (Position k = from; k < to; ++k) evidence += odds.pairs()[4 * target[k] + query[k]];
    total += evidence;
    if (evidence < tuning::kLeastHint) return;
    parts.push_back(anchor.part(anchor.row + from, anchor.row + to));
    parts.back().score = static_cast<std::int32_t>(evidence);
  };
  Position done = 0;
  for (Position at = 0; at < anchor.length; ++at) {
    const Position run = matching_run(target + at, query + at, anchor.length - at);
    if (run >= tuning::kShortestExactLink || at - done >= 2 * tuning::kShortestExactLink) {
      add(done, at - 1);
      done = at;
    }
    at += run;
    if (run < tuning::kShortestExactLink) continue;
    add(done, at);
    done = at + 1;
  }
  add(done, anchor.length);
  if (10 * Evidence{anchor.score} >= 9 * total) return;
  for (Anchor& part : std::span(parts).subspan(first))  // They share the anchor's bias.
    part.score = static_cast<std::int32_t>(Evidence{part.score} * anchor.score / total);
}

}  // namespace

std::vector<Link> discounted_links(const LocalProblem& problem, std::span<const Anchor> anchors) {
  std::vector<Link> links = links_of(anchors);
  CopyWeights rows;
  CopyWeights columns;
  parallel_invoke(
      [&] {
        if (!uses_up_rows(problem.mask)) return;
        for (const Link& link : links) rows.add(link.box.rows());
        rows.sum();
      },
      [&] {
        if (!uses_up_columns(problem.mask)) return;
        for (const Link& link : links) {
          columns.add(link.box.columns());
          columns.add(problem.query.on_other_strand(link.box.columns()));
        }
        columns.sum();
      });
  parallel_for(links.size(), [&](std::size_t k) { discount(links[k], rows, columns); });
  return links;
}

void discount_in_gap(const Odds& odds, std::vector<Anchor>& anchors) {
  if (anchors.size() < 3) return;
  CopyWeights rows;
  CopyWeights columns;
  for (const Anchor& anchor : anchors) {
    if (anchor.score < tuning::kLeastCopy) continue;
    rows.add(anchor.box().rows());
    columns.add(anchor.box().columns());
  }
  rows.sum();
  columns.sum();
  for (Anchor& anchor : anchors) {
    if (anchor.score < tuning::kLeastCopy ||
        anchor.score > tuning::kArrayScore * odds.mean_match() * anchor.length)
      continue;
    Link link{anchor.box(), anchor.score};
    discount(link, rows, columns);
    anchor.score = static_cast<std::int32_t>(link.evidence);
  }
}

bool is_marked_repeat(const LocalProblem& problem, const Box& box) {
  const auto is_marked = [](const Axis& axis, Stretch stretch) {
    const Position quarter = stretch.length() / 4;
    return axis.marks_repeats() && is_lower_case_at(axis, stretch.from + quarter) &&
           is_lower_case_at(axis, stretch.to - 1 - quarter);
  };
  return is_marked(problem.target, box.rows()) && is_marked(problem.query, box.columns());
}

bool is_young_repeat(const LocalProblem& problem, const Odds& odds, double excess, const Box& box,
                     Evidence evidence) {
  const auto by_descent =
      static_cast<Evidence>(excess * odds.usual_pair() * static_cast<double>(box.along()));
  return evidence > by_descent + tuning::kTooAlike && is_marked_repeat(problem, box);
}

Stretches contested_columns(std::vector<Anchor> anchors) {
  std::sort(anchors.begin(), anchors.end(), [](const Anchor& a, const Anchor& b) {
    return a.column != b.column ? a.column < b.column : a < b;
  });
  Stretches contested;
  std::vector<const Anchor*> holding;  // Some of those that hold the present column.
  for (const Anchor& anchor : anchors) {
    std::erase_if(holding,
                  [&](const Anchor* other) { return other->end_column() <= anchor.column; });
    for (const Anchor* const other : holding) {
      const Position shift = std::abs(other->diagonal() - anchor.diagonal());
      const Stretch shared{anchor.column, std::min(anchor.end_column(), other->end_column())};
      if (shift == 0 || shift > tuning::kLongestStep || shared.length() < tuning::kShortestContest)
        continue;
      const Position unit = shift <= tuning::kLongestClusterUnit ? shift : 0;
      if (contested.empty() ||
          contested.back().to + std::max(unit, tuning::kArraySlack) < shared.from)
        contested.push_back(shared);
      contested.back().to = std::max(contested.back().to, shared.to);
    }
    if (holding.size() == kNeighboursCompared)
      holding.erase(std::ranges::min_element(holding, {}, &Anchor::end_column));
    holding.push_back(&anchor);
  }
  return contested;
}

Stretches with_repeats(const Stretches& contested, const Stretches& repeats) {
  StretchSet all;
  for (const Stretch& array : contested) all.add(array.from, array.to);
  for (const Stretch& repeat : repeats)
    all.add(repeat.from - tuning::kLongPiece, repeat.to + tuning::kLongPiece);
  return all.stretches(0, Frame::kFar);
}

void append_in_order(AnchorChain& chain, const Anchor& anchor) {
  if (chain.empty() ||
      overlap_of(chain.back(), anchor) < std::min(chain.back().length, anchor.length))
    chain.push_back(anchor);
}

void cut_at_arrays(std::vector<Anchor>& anchors, const Stretches& contested) {
  for (std::size_t k = 0, count = anchors.size(); k < count; ++k) {
    Anchor rest = anchors[k];
    for (const Stretch& array : overlapping(contested, rest.box().columns())) {
      for (const Position column : {array.from, array.to}) {
        const Position row = column - rest.diagonal();
        if (std::min(row - rest.row, rest.end_row() - row) < tuning::kArraySlack) continue;
        anchors.push_back(rest.part(rest.row, row));
        rest = rest.part(row, rest.end_row());
      }
    }
    anchors[k] = rest;
  }
}

void reopen_arrays(AnchorChain& chain, const Stretches& contested) {
  // The chain's two ends stay, so that every array lies in one of its gaps.
  const Stretch inner{chain.front().column + 1, chain.back().end_column() - 1};
  StretchSet arrays;
  for (std::size_t k = 1; k < chain.size(); ++k) {
    const Box gap = between(chain[k - 1].box(), chain[k].box());
    if (std::max(gap.across(), gap.along()) < tuning::kShortestUnit) continue;
    const auto [from, to] = std::minmax(gap.left, gap.right);
    for (const Stretch& array :
         overlapping(contested, {from - tuning::kArraySlack, to + tuning::kArraySlack})) {
      const Stretch cut{std::max(array.from, inner.from), std::min(array.to, inner.to)};
      if (cut.length() > 0 && cut.length() <= tuning::kLongestArray) arrays.add(cut.from, cut.to);
    }
  }
  if (arrays.empty()) return;
  AnchorChain rest;
  for (const Anchor& anchor : chain) {
    const Stretch columns = anchor.box().columns();
    for (const Stretch& part : arrays.outside({&columns, 1}))
      append_in_order(rest,
                      anchor.part(part.from - anchor.diagonal(), part.to - anchor.diagonal()));
  }
  chain = std::move(rest);
}

void split_contested(const LocalProblem& problem, const Odds& odds, std::vector<Anchor>& anchors) {
  if (anchors.size() < 2) return;
  const Stretches contested = contested_columns(anchors);
  if (contested.empty()) return;
  std::vector<Anchor> parts;
  for (const Anchor& anchor : anchors) {
    if (overlapping(contested, anchor.box().columns()).empty()) {
      parts.push_back(anchor);
    } else {
      add_even_parts(problem, odds, anchor, parts);
    }
  }
  anchors = std::move(parts);
}

}  // namespace normalign::detail
