#include "local/region/chain_windows.hpp"

#include <algorithm>
#include <cstdlib>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"

namespace normalign::detail {
namespace {

/// The rows in which the path may pass from one anchor to the next. In a tandem repeat the two
/// overlap, and it may do so anywhere in the overlap.
struct Junction {
  Junction(const Anchor& earlier, const Anchor& later, const WindowRules& rules) {
    const Position shift = later.diagonal() - earlier.diagonal();
    const Position later_start = std::min(later.row, later.row + shift);
    unanchored = std::max<Position>(later_start - earlier.end_row(), 0);
    is_straight = shift == 0 && unanchored <= 1;
    const Position doubt =
        is_straight ? 0 : rules.least_doubt + std::min(std::abs(shift), rules.most_doubt);
    leave = is_straight ? earlier.end_row() : std::min(earlier.end_row(), later_start) - doubt;
    join = is_straight
               ? leave
               : std::max({later.row, earlier.end_row(), earlier.end_row() - shift}) + doubt;
  }

  Position leave = 0;  // On the earlier anchor.
  Position join = 0;   // On the later.
  Position unanchored = 0;
  bool is_straight = false;  // The two are as good as one anchor.
};

class WindowFinder {
 public:
  WindowFinder(const LocalProblem& problem, const Anchor& first)
      : problem_(problem), most_mismatches_(problem.mismatches_within_two_gaps()) {
    open_at(first.row, first.diagonal());
  }

  void pass(const Junction& junction) {
    ++anchor_;
    has_junction_ = has_junction_ || !junction.is_straight;
  }

  void follow(Position from, Position to, Position diagonal) {
    for (Position row = from; row < to; ++row) {
      const Position run = matching_run(problem_.target.codes() + row,
                                        problem_.query.codes() + (row + diagonal), to - row);
      if (run >= tuning::kTrustedRun || (run > 5 && row - open_.box.top > tuning::kLongestWindow)) {
        const Position doubted = std::min(tuning::kDoubtedEnd, run / 2);
        close_at(row + doubted, diagonal);
        open_at(row + run - doubted, diagonal);
      }
      row += run;
      mismatches_ += row < to ? 1 : 0;
    }
  }

  void close_at(Position row, Position diagonal) {
    if (!has_junction_ && mismatches_ <= most_mismatches_) return;
    windows.push_back(
        {{open_.box.top, row, open_.box.left, row + diagonal}, open_.first_anchor, anchor_});
  }

  std::vector<Window> windows;

 private:
  void open_at(Position row, Position diagonal) {
    open_ = {{row, row, row + diagonal, row + diagonal}, anchor_, anchor_};
    has_junction_ = false;
    mismatches_ = 0;
  }

  const LocalProblem& problem_;
  std::int64_t most_mismatches_;
  std::size_t anchor_ = 0;
  Window open_;
  bool has_junction_ = false;
  Position mismatches_ = 0;
};

}  // namespace

std::vector<Window> windows_along(const LocalProblem& problem, std::span<const Anchor> chain,
                                  const WindowRules& rules) {
  WindowFinder finder(problem, chain.front());
  Position from = chain.front().row;
  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    const Junction junction(chain[k], chain[k + 1], rules);
    finder.follow(from, junction.leave, chain[k].diagonal());
    finder.pass(junction);
    from = junction.is_straight ? std::max(from, junction.join) : junction.join;
  }
  finder.follow(from, chain.back().end_row(), chain.back().diagonal());
  finder.close_at(chain.back().end_row(), chain.back().diagonal());
  return std::move(finder.windows);
}

void lay_window(const Window& window, std::span<const Anchor> chain, const WindowRules& rules,
                std::vector<Span>& spans) {
  const Box& whole = window.box;
  spans.clear();
  for (Position row = whole.top; row < whole.bottom; row += kStripRows)
    spans.push_back({row, Frame::kFar, -Frame::kFar});
  const auto lay = [&](const Box& around, Position least_diagonal, Position most_diagonal) {
    const Box box = around.padded(rules.margin).clipped_to(whole);
    for (Position top = box.top; top < box.bottom;) {
      Span& span = spans[(top - whole.top) / kStripRows];
      const Position bottom = std::min(span.row + kStripRows, box.bottom);
      span.from = std::min(span.from, std::max(top + least_diagonal, box.left));
      span.to = std::max(span.to, std::min(bottom + most_diagonal, box.right));
      top = bottom;
    }
  };
  for (std::size_t k = window.first_anchor; k <= window.last_anchor; ++k) {
    const Position own = chain[k].diagonal();
    lay(chain[k].box(), own - rules.margin, own + rules.margin);
    if (k == window.last_anchor) break;
    const Position next = chain[k + 1].diagonal();
    const Junction junction(chain[k], chain[k + 1], rules);
    const Position slack = rules.margin + junction.unanchored / 2;
    lay({junction.leave, junction.join, junction.leave + own, junction.join + next},
        std::min(own, next) - slack, std::max(own, next) + slack);
  }
}

}  // namespace normalign::detail
