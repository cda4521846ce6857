#include "local/exact/scan.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "local/exact/tile_scanner.hpp"

namespace normalign::detail {
namespace {

constexpr Position kLeastTileRows = 2048;
constexpr std::int64_t kTilesPerThread = 16;

/// An axis without its padding, and without the runs that no path can cross before it is hit.
/// Closing up a break only adds paths, so the scan stays an upper bound.
class PackedAxis {
 public:
  /// A run of `is_hopeless` codes is dropped if it is longer than `longest_crossing`.
  PackedAxis(const Axis& axis, const std::vector<bool>& is_hopeless, Position longest_crossing) {
    const Code* const all = axis.codes();
    codes_.reserve(axis.size());
    const auto keep = [&](Position from, Position to) {
      if (from == to) return;
      stretches_.push_back({std::ssize(codes_), from, to - from});
      codes_.insert(codes_.end(), all + from, all + to);
    };
    for (const Segment& segment : axis.segments()) {
      Position kept_from = segment.start;
      Position run_from = segment.start;
      for (Position at = segment.start; at <= segment.end; ++at) {
        if (at < segment.end && is_hopeless[all[at]]) continue;
        if (at - run_from > longest_crossing) {
          keep(kept_from, run_from);
          kept_from = at;
        }
        run_from = at + 1;
      }
      keep(kept_from, segment.end);
    }
  }

  [[nodiscard]] std::span<const Code> codes() const { return codes_; }
  [[nodiscard]] Position size() const { return std::ssize(codes_); }

  /// Calls visit(from, to) with the axis positions of each stretch of packed [from, to).
  template <class Visit>
  void unpack(Position from, Position to, const Visit& visit) const {
    auto stretch =
        std::partition_point(stretches_.begin(), stretches_.end(),
                             [from](const Stretch& s) { return s.packed + s.length <= from; });
    for (; stretch != stretches_.end() && stretch->packed < to; ++stretch) {
      visit(stretch->start + std::max<Position>(from - stretch->packed, 0),
            stretch->start + std::min(to - stretch->packed, stretch->length));
    }
  }

 private:
  struct Stretch {
    Position packed = 0;
    Position start = 0;
    Position length = 0;
  };
  Codes codes_;
  std::vector<Stretch> stretches_;
};

/// The packing must not depend on the filter, which may differ between the machines that share a
/// scan.
PackedAxis pack(const LocalProblem& problem, bool is_query) {
  const Weights weights(problem.model, problem.threshold);
  const Axis& axis = is_query ? problem.query : problem.target;
  std::vector<bool> is_hopeless(axis.padding());
  Int128 least_cost = weights.gap_extend;
  for (Code code = 0; code < axis.padding(); ++code) {
    if (code < problem.model.code_count && !problem.model.is_ambiguous[code]) continue;
    Int128 best = -weights.gap_extend;
    for (Code other = 0; other < problem.model.code_count; ++other) {
      best = std::max(best, is_query ? weights.pair(other, code) : weights.pair(code, other));
    }
    is_hopeless[code] = best < 0;
    if (best < 0) least_cost = std::min(least_cost, -best);
  }
  // Until a path is hit, its score lies between zero and the cutoff.
  const Int128 crossing =
      least_cost > 0 ? problem.cutoff(problem.threshold) / least_cost : Frame::kFar;
  return {axis, is_hopeless, static_cast<Position>(std::min<Int128>(crossing, Frame::kFar))};
}

/// Splits a length into nearly equal pieces of at most `most`.
struct Pieces {
  Pieces(Position whole, Position most) : length(whole), count((whole + most - 1) / most) {}
  [[nodiscard]] Position from(std::int64_t piece) const {
    return Shard{piece, count}.first(length);
  }
  [[nodiscard]] Position to(std::int64_t piece) const { return from(piece + 1); }

  Position length;
  std::int64_t count;
};

struct Worker {
  std::int64_t column_piece = -1;
  std::unique_ptr<TileScanner> scanner;
  std::vector<Box> boxes;
};

}  // namespace

void Hits::add(const Hits& more) {
  if (more.boxes.empty()) return;
  std::int64_t least = more.prefix_pairs - more.prefix_spread;
  if (!boxes.empty()) least = std::min(least, prefix_pairs - prefix_spread);
  prefix_pairs = std::max(prefix_pairs, more.prefix_pairs);
  prefix_spread = prefix_pairs - least;
  boxes.insert(boxes.end(), more.boxes.begin(), more.boxes.end());
}

Hits scan_matrix(const LocalProblem& problem, Shard shard, TileShape shape) {
  const PackedAxis target = pack(problem, false);
  const PackedAxis query = pack(problem, true);
  if (target.size() == 0 || query.size() == 0) return {};
  // The lanes divide the longer axis between them.
  const bool transposed = target.size() > query.size();
  const PackedAxis& rows = transposed ? query : target;
  const PackedAxis& columns = transposed ? target : query;
  const ScanFilter filter = choose_filter(problem, rows.codes(), columns.codes(), transposed);
  const Pieces column_pieces(columns.size(), shape.columns);
  Pieces row_pieces(rows.size(), shape.rows);
  // Many tiles let unequal threads end together, and cost little, since a thread mostly takes the
  // next one down. But the machines that share a scan must all tile it alike.
  const std::int64_t threads = shard.count == 1 ? tbb::this_task_arena::max_concurrency() : 1;
  while (threads > 1 && row_pieces.count * column_pieces.count < threads * kTilesPerThread &&
         rows.size() > row_pieces.count * kLeastTileRows)
    ++row_pieces.count;
  const std::int64_t tiles = row_pieces.count * column_pieces.count;
  problem.monitor.begin_stage("scanning", shard.last(tiles) - shard.first(tiles));

  tbb::enumerable_thread_specific<Worker> workers;
  tbb::parallel_for(
      tbb::blocked_range<std::int64_t>(shard.first(tiles), shard.last(tiles), 1),
      [&](const auto& range) {
        Worker& worker = workers.local();
        const std::int64_t row_piece = range.begin() % row_pieces.count;
        const std::int64_t column_piece = range.begin() / row_pieces.count;
        const Position top = row_pieces.from(row_piece);
        const Position left = column_pieces.from(column_piece);
        const Position bottom = row_pieces.to(row_piece);
        const Position right = column_pieces.to(column_piece);
        std::vector<Box> hits;
        if (worker.column_piece != column_piece) {
          worker.scanner = make_tile_scanner(filter, problem.simd, columns.codes(), left, right);
          worker.column_piece = column_piece;
        }
        worker.scanner->scan(rows.codes(), top, bottom, hits);
        problem.work.cells.fetch_add((bottom - top) * (right - left), std::memory_order_relaxed);
        for (const Box& hit : hits) {
          rows.unpack(hit.top, hit.bottom, [&](Position row_from, Position row_to) {
            columns.unpack(hit.left, hit.right, [&](Position from, Position to) {
              worker.boxes.push_back(transposed ? Box{from, to, row_from, row_to}
                                                : Box{row_from, row_to, from, to});
            });
          });
        }
        problem.monitor.advance(1);
      },
      tbb::simple_partitioner());

  Hits hits{{}, filter.prefix_pairs()};
  for (const Worker& worker : workers)
    hits.boxes.insert(hits.boxes.end(), worker.boxes.begin(), worker.boxes.end());
  std::sort(hits.boxes.begin(), hits.boxes.end());
  return hits;
}

}  // namespace normalign::detail
