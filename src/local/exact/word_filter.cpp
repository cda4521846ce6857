#include "local/exact/word_filter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

#include "local/chance/tandem_scanner.hpp"
#include "local/exact/edit_bound.hpp"
#include "local/index/word_index.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr int kShortestFilterWord = 6;
constexpr int kLongestFilterWord = 12;
/// A word is so short that this share of a copy's columns, in millionths, start a shared one.
constexpr std::int64_t kLeastSharedWords = 300'000;
/// A longer copy has a part of this length that is as good, and strays over fewer diagonals.
constexpr Position kLongestCounted = 1024;
/// Chance gives a run of fewer words too often.
constexpr std::int32_t kFewestWords = 24;
/// Rows and columns of a tile.
constexpr Position kFilterRows = Position{1} << 20;
constexpr Position kFilterColumns = Position{1} << 17;

/// Counts the words that some columns share with the rows of an index, band by band.
class BandCounter {
 public:
  BandCounter(const LocalProblem& problem, const WordFilter& filter, const WordIndex& index,
              Stretch columns)
      : problem_(problem),
        filter_(filter),
        index_(index),
        columns_(columns),
        first_diagonal_(columns.from - index.range().to - (Position{1} << filter.stride_bits)),
        levels_(((columns.to - index.range().from - first_diagonal_) >> filter.stride_bits) + 1),
        boxed_to_(levels_.size()) {}

  /// Call it for the query's records in order.
  void count(const Segment& record) {
    // In a self-comparison, a column meets only the rows before its own residue.
    const Frame own =
        problem_.is_self
            ? *problem_.frame_of(*problem_.target.find(record.record, Strand::kPlus), record)
            : Frame();
    const Stretch whole{record.start, record.end};
    std::vector<Word> room;
    for (const Word word :
         words_in(problem_.query.codes(), {&whole, 1}, columns_, index_.pattern(), 1, room)) {
      const Position last_row = own.last_row(columns_.from + word.offset);
      if (last_row >= index_.range().from) count_word(word, last_row);
    }
  }

  std::vector<Box> boxes;

 private:
  void count_word(Word word, Position last_row) {
    const Position column = columns_.from + word.offset;
    const std::int32_t floor = filter_.decay * static_cast<std::int32_t>(word.offset);
    const std::int32_t enough = floor + filter_.enough;
    // The bands fall as the rows rise, and each counts a column once.
    std::size_t counted = levels_.size();
    index_.for_each_place(word.hash, [&, levels = levels_.data(), origin = column - first_diagonal_,
                                      bits = filter_.stride_bits](Position row) {
      if (row > last_row) return false;
      const std::size_t upper = static_cast<std::size_t>(origin - row) >> bits;
      const auto add_to = [&](std::size_t band) {
        levels[band] = std::max(levels[band], floor) + (band < counted ? WordFilter::kWord : 0);
        if (levels[band] >= enough) [[unlikely]]
          take_band(band, column);
      };
      add_to(upper);
      add_to(upper - 1);
      counted = upper - 1;
      return true;
    });
  }

  [[gnu::noinline]] void take_band(std::size_t number, Position column) {
    levels_[number] = 0;  // Any copy that was being counted holds this column.
    const Position stride = Position{1} << filter_.stride_bits;
    const Position first = first_diagonal_ + static_cast<Position>(number) * stride;
    if (!may_hold_copy(problem_, column, {first, first + 2 * stride}, filter_.window / 2,
                       filter_.identity))
      return;
    const Position least = first - filter_.drift;
    const Position width = 2 * (stride + filter_.drift);
    const Position step = width / 4;
    Position& from = boxed_to_[number];
    for (from = std::max(from, column - filter_.reach); from < column + filter_.reach;
         from += step) {
      const Box box{from - least - width, from + step - least, from, from + step};
      for (const Segment& rows : problem_.target.segments_in(box.top, box.bottom)) {
        for (const Segment& columns : problem_.query.segments_in(box.left, box.right))
          boxes.push_back(box.clipped_to({rows.start, rows.end, columns.start, columns.end}));
      }
    }
  }

  const LocalProblem& problem_;
  WordFilter filter_;
  const WordIndex& index_;
  Stretch columns_;
  Position first_diagonal_;
  std::vector<std::int32_t> levels_;  // By band, with the decay from the first column added back.
  std::vector<Position> boxed_to_;
};

}  // namespace

std::optional<WordFilter> word_filter_for(const LocalProblem& problem, Decimal identity,
                                          std::int64_t shortest) {
  constexpr std::int64_t kMillion = Decimal::kMillion;
  const std::int64_t changed = kMillion - identity.millionths();
  const Weights weights(problem.model, problem.threshold);
  const Int128 dearest = std::max(-weights.mismatch, weights.gap_open + weights.gap_extend);
  if (!problem.model.is_plain_dna() || shortest > Axis::kLongestRecord ||
      (identity.millionths() * weights.best_pair - changed * dearest) * shortest / kMillion <=
          problem.cutoff(problem.threshold))
    return std::nullopt;

  const Position counted = std::min(shortest, kLongestCounted);
  const auto most_changes = [=](Position columns) { return columns * changed / kMillion + 1; };
  WordFilter filter{
      .identity = identity,
      .word = static_cast<int>(std::min<std::int64_t>(
          (kMillion - kLeastSharedWords) / std::max<std::int64_t>(changed, 1), kLongestFilterWord)),
      .stride_bits = static_cast<unsigned>(std::bit_width(
          static_cast<std::uint64_t>(std::max<Position>(most_changes(2 * counted), 32)))),
      .window = 2 * counted,
      .reach = 2 * shortest,
      .drift = shortest > counted ? most_changes(2 * shortest) : 0};
  const BaseShares rows = base_shares_of(problem.target);
  const BaseShares columns = base_shares_of(problem.query);
  const double by_chance =
      std::pow(std::inner_product(rows.begin(), rows.end(), columns.begin(), 0.0), filter.word) *
      (2U << filter.stride_bits) * WordFilter::kWord;
  const auto gain =
      static_cast<std::int32_t>((kMillion - filter.word * changed) * WordFilter::kWord / kMillion);
  filter.decay = std::max(gain * 2 / 5, static_cast<std::int32_t>(std::min(1.5 * by_chance, 1e6)));
  filter.enough = static_cast<std::int32_t>(counted * (gain - filter.decay)) -
                  (filter.word - 1) * WordFilter::kWord;
  if (filter.word < kShortestFilterWord || filter.enough < kFewestWords * WordFilter::kWord)
    return std::nullopt;
  return filter;
}

Hits filter_matrix(const LocalProblem& problem, const WordFilter& filter, Shard shard) {
  const std::int64_t blocks = problem.target.size() / kFilterRows + 1;
  const std::int64_t chunks = problem.query.size() / kFilterColumns + 1;
  const std::int64_t own_chunks = (chunks - shard.index + shard.count - 1) / shard.count;
  const Int128 best_pair = Weights(problem.model, problem.threshold).best_pair;
  Hits hits{{}, static_cast<std::int64_t>(problem.cutoff(problem.threshold) / best_pair) + 2};
  problem.monitor.begin_stage("counting shared words", blocks * own_chunks);
  // Tiles overlap, so that one of them has all the words of a window.
  for (Position top = 0; top < blocks * kFilterRows; top += kFilterRows) {
    Stretches rows;
    for (const Segment& record : problem.target.segments_in(top, top + kFilterRows + filter.window))
      rows.push_back(
          {std::max(record.start, top), std::min(record.end, top + kFilterRows + filter.window)});
    const WordIndex index(problem.target.codes(), rows, WordPattern::contiguous(filter.word, 1, 1),
                          problem.monitor);
    std::vector<std::vector<Box>> boxes(own_chunks);
    parallel_for(own_chunks, [&](std::int64_t k) {
      const Position left = (k * shard.count + shard.index) * kFilterColumns;
      const Stretch columns{left, left + kFilterColumns + filter.window};
      if (!rows.empty()) {
        BandCounter counter(problem, filter, index, columns);
        for (const Segment& record : problem.query.segments_in(columns.from, columns.to))
          counter.count(record);
        boxes[k] = std::move(counter.boxes);
      }
      problem.monitor.advance(1);
    });
    for (const std::vector<Box>& own : boxes)
      hits.boxes.insert(hits.boxes.end(), own.begin(), own.end());
  }
  std::sort(hits.boxes.begin(), hits.boxes.end());
  return hits;
}

}  // namespace normalign::detail
