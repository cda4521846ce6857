#include "local/tiers/chain_windows.hpp"

#include <algorithm>
#include <cstdlib>

#include "local/seeded/base_words.hpp"

namespace normalign::detail {
namespace {

/// An exact match this long is trusted, but for its first and last few bases.
constexpr Position kTrustedRun = 36;
constexpr Position kDoubtedEnd = 12;
/// Beside a gap, an anchor is doubted for the gap's length, up to this.
constexpr Position kMostDoubtedRows = 128;
/// Diagonals on each side of a window's anchors, and more where rows have no anchor.
constexpr Position kLeastSlack = 24;
constexpr Position kMostExtraSlack = 512;
/// A window that has found no run to trust in this many rows ends at any.
constexpr Position kLongestWindow = 2048;

AnchorChain with_overlaps_joined(const AnchorChain& chain) {
  AnchorChain joined{chain.front()};
  for (const Seed& anchor : chain) {
    Seed& last = joined.back();
    if (anchor.diagonal() == last.diagonal() && anchor.row <= last.end_row()) {
      last.length = static_cast<std::int32_t>(anchor.end_row() - last.row);
    } else {
      joined.push_back(anchor);
    }
  }
  return joined;
}

/// The rows in which the path may pass from one anchor to the next. In a tandem repeat the two
/// overlap, and it may do so anywhere in the overlap.
struct Junction {
  Junction(const Seed& earlier, const Seed& later) {
    const Position shift = later.diagonal() - earlier.diagonal();
    const Position doubt = std::min(std::abs(shift), kMostDoubtedRows);
    const Position later_start = std::min(later.row, later.row + shift);
    leave = std::min(earlier.end_row(), later_start) - doubt;
    join = std::max({later.row, earlier.end_row(), earlier.end_row() - shift}) + doubt;
    unanchored = later_start - earlier.end_row();
  }

  Position leave = 0;  // On the earlier anchor.
  Position join = 0;   // On the later.
  Position unanchored = 0;
};

class WindowFinder {
 public:
  WindowFinder(const LocalProblem& problem, const Seed& first) : problem_(problem) {
    const ScoreModel& model = problem.model;
    two_gaps_ = 2 * (model.gap_open + model.gap_extend);
    dearest_mismatch_ = model.best_pair() - model.worst_pair();
    open_at(first.row, first.diagonal());
  }

  void pass(const Junction& junction, Position diagonal) {
    open_.least_diagonal = std::min(open_.least_diagonal, diagonal);
    open_.most_diagonal = std::max(open_.most_diagonal, diagonal);
    unanchored_ = std::max(unanchored_, junction.unanchored);
    has_junction_ = true;
  }

  void follow(Position from, Position to, Position diagonal) {
    for (Position row = from; row < to; ++row, ++mismatches_) {
      const Position run = matching_run(problem_.target.codes() + row,
                                        problem_.query.codes() + (row + diagonal), to - row);
      if (run >= kTrustedRun || (run > 1 && row - open_.box.top > kLongestWindow)) {
        const Position doubted = std::min(kDoubtedEnd, run / 2);
        close_at(row + doubted, diagonal);
        open_at(row + run - doubted, diagonal);
      }
      row += run;
    }
  }

  void close_at(Position row, Position diagonal) {
    if (!has_junction_ && Int128{mismatches_} * dearest_mismatch_ <= two_gaps_) return;
    const Position slack = kLeastSlack + std::min(unanchored_, kMostExtraSlack);
    windows.push_back({{open_.box.top, row, open_.box.left, row + diagonal},
                       open_.least_diagonal - slack,
                       open_.most_diagonal + slack});
  }

  std::vector<Window> windows;

 private:
  void open_at(Position row, Position diagonal) {
    open_ = {{row, row, row + diagonal, row + diagonal}, diagonal, diagonal};
    has_junction_ = false;
    mismatches_ = unanchored_ = 0;
  }

  const LocalProblem& problem_;
  std::int64_t two_gaps_ = 0;
  std::int64_t dearest_mismatch_ = 0;
  Window open_;
  bool has_junction_ = false;
  Position mismatches_ = 0;
  Position unanchored_ = 0;
};

}  // namespace

std::vector<Window> windows_along(const LocalProblem& problem, const AnchorChain& chain) {
  const AnchorChain anchors = with_overlaps_joined(chain);
  WindowFinder finder(problem, anchors.front());
  Position from = anchors.front().row;
  for (std::size_t k = 0; k + 1 < anchors.size(); ++k) {
    const Junction junction(anchors[k], anchors[k + 1]);
    finder.follow(from, junction.leave, anchors[k].diagonal());
    finder.pass(junction, anchors[k + 1].diagonal());
    from = junction.join;
  }
  finder.follow(from, anchors.back().end_row(), anchors.back().diagonal());
  finder.close_at(anchors.back().end_row(), anchors.back().diagonal());
  return std::move(finder.windows);
}

}  // namespace normalign::detail
