#include "global/grid.hpp"

#include <tbb/parallel_for.h>

#include <array>
#include <functional>
#include <optional>

namespace normalign::detail::tiles {
namespace {

/// Narrower parts would spend more on their overlap and on the hand-over than a thread saves.
constexpr std::int64_t kLeastTilesPerThread = 192;

/// An odd multiple of a cache line, so that the lines fall in different cache sets.
std::int64_t line_stride(std::int64_t tiles) {
  return (((tiles + std::int64_t{2} * kOverread) / kMaxLanes + 1) | 1) * kMaxLanes;
}

void for_each_part(std::int64_t parts, bool in_parallel,
                   const std::function<void(std::int64_t)>& run) {
  if (in_parallel) {
    tbb::parallel_for(std::int64_t{0}, parts, run, tbb::static_partitioner());
  } else {
    for (std::int64_t part = 0; part < parts; ++part) run(part);
  }
}

std::int64_t count_tiles(Range from, int steps, Range wanted) {
  std::int64_t tiles = 0;
  for (int step = 0; step < steps; ++step) {
    const Range reached{from.begin, from.end + step};
    tiles += reached.within({wanted.begin - (steps - step), wanted.end}).size();
  }
  return tiles;
}

}  // namespace

template <class Lane>
Grid<Lane>::Grid(const GlobalProblem& problem, Simd simd)
    : kernel_(NORMALIGN_PICK_ISA(simd, run_job<Lane>)),
      last_tile_(Tile::of_pair(problem.rows() - 1, problem.columns() - 1)) {
  scores_.gap_open = static_cast<Lane>(problem.gap_open());
  const auto slope = [&](bool is_free) {
    return is_free ? std::optional(static_cast<Lane>(problem.overhang_gain())) : std::nullopt;
  };
  origin_ = Front<Lane>::origin(scores_.gap_open, slope(problem.frees_query()),
                                slope(problem.frees_target()));
  scores_.rows.stride = line_stride(last_tile_.row + 1);
  scores_.columns.stride = line_stride(last_tile_.column + 1);
  columns_.resize(kSide * scores_.columns.stride);
  if (problem.model().uses_matrix) {
    lay_out_profile(problem);
  } else {
    lay_out_letters(problem);
  }
}

template <class Lane>
std::int64_t Grid<Lane>::row_place(std::int64_t row) const {
  return row % kSide * scores_.rows.stride + row / kSide;
}

template <class Lane>
std::int64_t Grid<Lane>::column_place(std::int64_t column) const {
  return column % kSide * scores_.columns.stride + kOverread + last_tile_.column - column / kSide;
}

template <class Lane>
void Grid<Lane>::lay_out_letters(const GlobalProblem& problem) {
  const ScoreModel& model = problem.model();
  // The best gain falls short of a match only if no pair matches.
  scores_.match =
      static_cast<Lane>(std::min(problem.gain_of_score(model.match), problem.best_gain()));
  scores_.mismatch = static_cast<Lane>(problem.gain_of_score(-model.mismatch));
  constexpr Lane kMatchesNothing = -1;
  std::array<Lane, 256> letter_of{};
  for (int code = 0; code < model.code_count; ++code) {
    letter_of[code] = model.is_ambiguous[code] ? kMatchesNothing : static_cast<Lane>(code);
  }
  rows_.resize(kSide * scores_.rows.stride);
  for (std::int64_t row = 0; row < problem.rows(); ++row) {
    rows_[row_place(row)] = letter_of[problem.target()[row]];
  }
  for (std::int64_t column = 0; column < problem.columns(); ++column) {
    columns_[column_place(column)] = static_cast<Lane>(problem.query()[column]);
  }
}

template <class Lane>
void Grid<Lane>::lay_out_profile(const GlobalProblem& problem) {
  const Codes& letters = problem.query_letters();
  scores_.profile_letters = static_cast<int>(letters.size());
  const std::int64_t per_letter = kSide * scores_.rows.stride;
  rows_.resize(letters.size() * per_letter);
  std::array<Lane, 256> letter_of{};
  for (int letter = 0; letter < scores_.profile_letters; ++letter) {
    letter_of[letters[letter]] = static_cast<Lane>(letter);
    for (std::int64_t row = 0; row < problem.rows(); ++row) {
      rows_[letter * per_letter + row_place(row)] =
          static_cast<Lane>(problem.gain(problem.target()[row], letters[letter]));
    }
  }
  for (std::int64_t column = 0; column < problem.columns(); ++column) {
    columns_[column_place(column)] = letter_of[problem.query()[column]];
  }
}

template <class Lane>
void Grid<Lane>::advance(const Front<Lane>& from, int steps, Range wanted, Front<Lane>& to,
                         Lane* log) {
  to.reset_after(from, steps, wanted);
  cells_ += count_tiles(from.range(), steps, wanted) * kSide * kSide;
  // Each part recomputes the triangle it shares with the one before, so none waits for another.
  const std::int64_t size = wanted.size();
  const std::int64_t threads = std::clamp<std::int64_t>(size / kLeastTilesPerThread, 1, threads_);
  const std::int64_t parts = ((size - 1) / (threads * kMaxTiles) + 1) * threads;
  if (parts == 1) {
    run_part(from, steps, wanted, to, log);
    return;
  }
  for_each_part(parts, threads > 1, [&](std::int64_t part) {
    const Range range{wanted.begin + size * part / parts, wanted.begin + size * (part + 1) / parts};
    run_part(from, steps, range, to, nullptr);
  });
}

template <class Lane>
void Grid<Lane>::run_part(const Front<Lane>& from, int steps, Range part, Front<Lane>& to,
                          Lane* log) const {
  const Range input = from.range().within({part.begin - steps, part.end});
  Job<Lane> job = scores_;
  job.input = from.lines(input.begin);
  job.input_tiles = static_cast<int>(input.size());
  job.top_gap = from.top_gap();
  job.bottom_gap = from.bottom_gap();
  job.top_slope = from.top_slope();
  job.bottom_slope = from.bottom_slope();
  job.steps = steps;
  job.output = to.lines(part.begin);
  job.output_begin = static_cast<int>(part.begin - input.begin);
  job.output_end = static_cast<int>(part.end - input.begin);
  job.log = log;
  job.rows.first = &rows_[row_place(input.begin * kSide)];
  job.columns.first = &columns_[column_place((from.step() - input.begin) * kSide)];
  kernel_(job);
}

template class Grid<std::int8_t>;
template class Grid<std::int16_t>;
template class Grid<std::int32_t>;
template class Grid<std::int64_t>;

}  // namespace normalign::detail::tiles
