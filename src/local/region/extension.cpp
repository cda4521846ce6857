#include "local/region/extension.hpp"

#include <algorithm>

#include "local/problem/base_words.hpp"
#include "local/problem/tuning.hpp"
#include "local/region/xdrop.hpp"
#include "runtime/parallel.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kMatch = RoughScores::kMatch;
constexpr std::int64_t kHugePenalty = std::int64_t{1} << 24;

/// Each strip gets the diagonals that the path has in or near it, and a margin. The path is the
/// best of a wider area, so far from its gaps and ends a quarter of the margin is enough.
void lay_band(const LocalProblem& problem, const XdropScores& scores, Extension& extension,
              const Cigar& cigar, const Box& records, std::int64_t width) {
  const Box& box = extension.box;
  const tuning::Effort& effort = tuning::effort_for(problem);
  const bool is_narrowed = box.along() > effort.narrowing_length;
  const std::int64_t straight_mismatches =
      scores.straight_mismatches * (is_narrowed ? effort.straight_percent : 100) / 100;
  const Position margin = width / 2;
  const Position beyond = is_narrowed ? margin / 4 : margin;  // Rows, at a gap or an end.
  const Position top = strip_of(std::max(box.top - beyond, records.top));
  const Position bottom = std::min(box.bottom + beyond, records.bottom);
  const Position left = std::max(box.left - margin, records.left);
  const Position right = std::min(box.right + margin, records.right);
  std::vector<Span>& band = extension.band;
  band.reserve((bottom - top) / kStripRows + 1);
  for (Position row = top; row < bottom; row += kStripRows)
    band.push_back({row, Frame::kFar, -Frame::kFar});

  const auto add = [&](Position first_row, Position end_row, Position first_diagonal,
                       Position last_diagonal, bool is_doubtful) {
    const Position spare = is_doubtful ? margin : margin / 4;
    const Position rows = is_doubtful ? beyond : 0;
    const Position end = std::min(end_row + rows, bottom);
    for (Position row = strip_of(std::max(first_row - rows, top)); row < end; row += kStripRows) {
      Span& span = band[(row - top) / kStripRows];
      span.from = std::min(span.from, row + first_diagonal - spare);
      span.to = std::max(span.to, row + kStripRows + last_diagonal + spare);
    }
  };
  Position gapless_from = box.top;
  for_each_run(extension.box, cigar, [&](const CigarRun& run, Position row, Position column) {
    if (!is_gap(run.op)) return;
    const Position before = column - row;
    add(gapless_from, row, before, before, false);
    const Position length = run.length;
    const Position after = run.op == Op::kDeletion ? before - length : before + length;
    gapless_from = run.op == Op::kDeletion ? row + length : row;
    // The longer a gap, the less certain its place, and its order among its neighbours.
    const Position doubt = std::min(length, tuning::kMostDoubtedRows);
    add(row - 1 - 2 * doubt, gapless_from + 2 * doubt, std::min(before, after) - doubt,
        std::max(before, after) + doubt, true);
  });

  const Position last_diagonal = box.right - box.bottom;
  add(gapless_from, box.bottom, last_diagonal, last_diagonal, false);
  add(box.top, box.top + 1, box.left - box.top, box.left - box.top, true);
  add(box.bottom - 1, box.bottom, last_diagonal, last_diagonal, true);
  for (Span& span : band) {
    // Under --mask pairs, a later alignment may lie right beside this one.
    span.is_straight = problem.mask != Mask::kPairs &&
                       span.width() == kStripRows + margin / 4 * 2 && span.from >= left &&
                       span.to <= right && span.row + kStripRows <= box.bottom &&
                       mismatches_in(problem.target.codes() + span.row,
                                     problem.query.codes() + span.from + margin / 4,
                                     kStripRows) <= straight_mismatches;
    span.from = std::clamp(span.from, left, right - 1);
    span.to = std::clamp(span.to, span.from + 1, right);
  }
  extension.band_left = left;
  extension.band_right = right;
}

std::vector<ShortRun> shortened(const Cigar& cigar) {
  constexpr std::uint32_t kLongest = 255;
  std::vector<ShortRun> runs;
  runs.reserve(cigar.size());
  for (const CigarRun& run : cigar) {
    for (std::uint32_t done = 0; done < run.length; done += kLongest)
      runs.push_back({run.op, static_cast<std::uint8_t>(std::min(run.length - done, kLongest))});
  }
  return runs;
}

Extension joined(const LocalProblem& problem, const RoughScores& scores, const Box& records,
                 std::int64_t band_width, Xdrop& backward, Xdrop& forward) {
  Extension extension;
  extension.score = (backward.score() + forward.score()) * (kMatch / XdropScores::kMatch);
  if (extension.score <= std::min(scores.cutoff / 3, tuning::kChanceScore * kMatch))
    return extension;
  Path path = backward.trace();
  path.mirror();
  const Path ahead = forward.trace();
  append(path.cigar, ahead.cigar);
  path.box.bottom = ahead.box.bottom;
  path.box.right = ahead.box.right;
  extension.box = path.box;
  extension.runs = shortened(path.cigar);
  lay_band(problem, scores.xdrop, extension, path.cigar, records, band_width);
  return extension;
}

}  // namespace

RoughScores::RoughScores(const LocalProblem& problem) : xdrop(problem) {
  const Weights exact(problem.model, problem.threshold);
  cutoff = static_cast<std::int64_t>(
      std::min(problem.cutoff(problem.threshold) * kMatch / exact.best_pair, Int128{1} << 50));
  const Weights weights = exact.scaled_generously(kMatch, exact.best_pair);
  const auto bounded = [](Int128 penalty) {
    return static_cast<std::int64_t>(std::min<Int128>(penalty, kHugePenalty));
  };
  mismatch = bounded(-weights.mismatch);
  if (!weights.table.empty()) {  // The mean over the pairs of different bases.
    Int128 sum = 0;
    for (Code row = 0; row < kUnknownBase; ++row) {
      for (Code column = 0; column < kUnknownBase; ++column)
        sum += row == column ? 0 : weights.pair(row, column);
    }
    mismatch = bounded(std::max<Int128>(-sum / 12, 0));
  }
  gap_open = bounded(weights.gap_open);
  gap_extend = bounded(weights.gap_extend);
}

std::int64_t RoughScores::of(ShortRun run, std::int64_t surcharge) const {
  if (is_gap(run.op)) return -gap_open - (gap_extend + surcharge) * run.length;
  return ((run.op == Op::kMatch ? kMatch : -mismatch) - 2 * surcharge) * run.length;
}

bool Extension::covers(Position row, Position column) const {
  if (row < band.front().row) return false;
  const auto strip = static_cast<std::size_t>((row - band.front().row) / kStripRows);
  return strip < band.size() && band[strip].from <= column && column < band[strip].to;
}

std::optional<Extension> grow_extension(const LocalProblem& problem, const RoughScores& scores,
                                        const ExtensionRules& rules, const Anchor& seed,
                                        Position most_rows) {
  const Frame frame = *problem.frame_at(seed.row, seed.column);
  const std::int64_t seed_score =
      std::int64_t{seed.score} * XdropScores::kMatch / FlankTest::kMatch;
  Xdrop forward(problem, scores.xdrop, rules.is_covered, frame, Direction::kForward);
  if (!forward.grow(seed.row, seed.column, seed_score, most_rows)) return std::nullopt;
  Xdrop backward(problem, scores.xdrop, rules.is_covered, frame, Direction::kBackward);
  if (!backward.grow(-seed.row, -seed.column, std::max(seed_score, forward.score()), most_rows))
    return std::nullopt;

  return joined(problem, scores, frame.box, rules.band_width, backward, forward);
}

Extension grow_long_extension(const LocalProblem& problem, const RoughScores& scores,
                              const ExtensionRules& rules, const Anchor& seed) {
  const Frame frame = *problem.frame_at(seed.row, seed.column);
  const std::int64_t credit = scores.xdrop.deepest_drop;
  Xdrop forward(problem, scores.xdrop, rules.is_covered, frame, Direction::kForward);
  Xdrop backward(problem, scores.xdrop, rules.is_covered, frame, Direction::kBackward);
  parallel_invoke([&] { forward.grow(seed.row, seed.column, credit, Frame::kFar); },
                  [&] { backward.grow(-seed.row, -seed.column, credit, Frame::kFar); });
  return joined(problem, scores, frame.box, rules.band_width, backward, forward);
}

}  // namespace normalign::detail
