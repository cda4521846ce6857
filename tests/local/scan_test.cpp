#include <gtest/gtest.h>

#include <algorithm>

#include "local/cases.hpp"
#include "local/exact/tile_scanner.hpp"
#include "local/search/search.hpp"
#include "simd/dispatch.hpp"

namespace normalign {
namespace {

using cases::Generator;
using detail::Position;
using detail::ScanDesign;

struct BestCell {
  int score = 0;
  Position row = 0;
  Position column = 0;
};

/// Plain Smith-Waterman-Gotoh, stopping at the first cell above `enough`.
BestCell plain_best_cell(const detail::Weights& weights, std::span<const detail::Code> rows,
                         std::span<const detail::Code> columns, int enough) {
  using detail::Int128;
  BestCell best;
  std::vector<Int128> above(columns.size());
  std::vector<Int128> down(columns.size());
  for (Position row = 0; row < std::ssize(rows); ++row) {
    Int128 diagonal = 0;
    Int128 across = 0;
    for (Position column = 0; column < std::ssize(columns); ++column) {
      const Int128 paired = diagonal + weights.pair(rows[row], columns[column]);
      const Int128 score = std::max({Int128{0}, paired, across, down[column]});
      diagonal = std::exchange(above[column], score);
      across = std::max(across, score - weights.gap_open) - weights.gap_extend;
      down[column] = std::max(down[column], score - weights.gap_open) - weights.gap_extend;
      if (score > best.score) best = {static_cast<int>(score), row, column};
      if (best.score > enough) return best;
    }
  }
  return best;
}

std::span<const detail::Code> only_record(const detail::Axis& axis) {
  return {axis.codes() + axis.segments()[0].start, axis.codes() + axis.segments()[0].end};
}

/// Sets the hit score just under the best path's score, and scans one tile that has its last cell.
void expect_best_path_hit(const detail::LocalProblem& problem, detail::ScanFilter filter,
                          Generator& generate) {
  const detail::Weights exact(problem.model, problem.threshold);
  const auto rows = only_record(problem.target);
  const auto columns = only_record(problem.query);
  const BestCell best = plain_best_cell(exact.scaled_generously(filter.best_pair, exact.best_pair),
                                        rows, columns, filter.inflow - filter.best_pair);
  const int lowering = filter.inflow - (best.score - 1);
  if (lowering < 0 || lowering > filter.hit_above) return;
  filter.inflow -= lowering;
  filter.hit_above -= lowering;
  if (generate.one_in(4)) filter.run_up = 16;
  const auto margin = [&] { return generate.pick({0, 0, 1, 2, 9, 200}); };
  const detail::Box tile = detail::Box{best.row - margin(), best.row + 1 + margin(),
                                       best.column - margin(), best.column + 1 + margin()}
                               .clipped_to({0, std::ssize(rows), 0, std::ssize(columns)});
  const detail::Box last{best.row, best.row + 1, best.column, best.column + 1};
  const Position height =
      generate.pick({1, 7, 64, 1000, 1000});  // Of the pieces that it is scanned in.
  const Position back = filter.step_rows() - 1;
  const detail::Box before{last.top - back, last.bottom - back, last.left - back,
                           last.right - back};
  for (const Simd simd : detail::available_simd()) {
    std::vector<detail::Box> hits;
    const auto scanner = make_tile_scanner(filter, simd, columns, tile.left, tile.right);
    for (Position top = tile.top; top < tile.bottom; top += height)
      scanner->scan(rows, top, std::min(top + height, tile.bottom), hits);
    EXPECT_TRUE(std::any_of(
        hits.begin(), hits.end(),
        [&](const detail::Box& hit) { return hit.overlaps(last) || hit.overlaps(before); }))
        << simd_name(simd) << ", design " << static_cast<int>(filter.design);
  }
}

TEST(Scan, EveryDesignBoundsThePlainScoreOnEachInstructionSet) {
  int two_row_filters = 0;
  for (unsigned seed = 0; seed < cases::case_count(250) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::string target = generate.residues(generate.between(0, 5));
    std::string query = generate.residues(generate.between(0, 9));
    // Many gaps of one kind, so that a small loss at each would add up.
    const int deleted = generate.pick({0, 0, 1, 2, 3});
    const int inserted = deleted == 0 ? generate.between(1, 5) : generate.pick({0, 0, 0, 2});
    const int length = generate.between(8, 13);
    for (int blocks = generate.between(1, 16); blocks > 0; --blocks) {
      const std::string block = generate.residues(length);
      target += block + std::string(deleted, 'N');
      query += block + std::string(inserted, 'N');
    }
    LocalOptions options{.strand = Strands::kPlus, .exact = true};
    options.scoring = {1, generate.pick({1.0, 1.0, 2.0, 100.0}), generate.pick({3.0, 6.0}),
                       generate.pick({0.2, 0.2, 0.5, 1.0})};
    options.scoring.alphabet = Alphabet::kDna;
    const Sequences targets{{"t", target}};
    const Sequences queries{{"q", query}};
    const Execution execution;
    const detail::Search search({targets, queries}, options, execution);
    for (const auto& [design, bits] : detail::kScanFilterChoices) {
      const auto filter = make_filter(search.problem(), design, bits, false);
      if (!filter) continue;
      two_row_filters += design == ScanDesign::kTwoRows ? 1 : 0;
      expect_best_path_hit(search.problem(), *filter, generate);
    }
  }
  EXPECT_GT(two_row_filters, 100);
}

TEST(Scan, HitsPathsAcrossEveryTileAndLaneEdgeOnEachInstructionSet) {
  Generator generate(2);
  for (int round = 0; round < 8; ++round) {
    // 76 matches are just above the default threshold, and no part of them is.
    const std::string motif = generate.residues(76);
    const int row = generate.between(400, 500);
    const int column = generate.between(400, 500);
    const Sequences targets{
        {"t", generate.residues(row) + "NN" + motif + "NN" + generate.residues(round * 20)}};
    const Sequences queries{
        {"q", generate.residues(column) + "NN" + motif + "NN" + generate.residues(70)}};
    LocalOptions options;
    options.exact = true;
    options.strand = Strands::kPlus;
    for (const Simd simd : detail::available_simd()) {
      const Execution execution{.simd = simd};
      detail::Search search({targets, queries}, options, execution);
      const detail::TileShape shape{generate.between(100, 300), generate.between(100, 300)};
      const auto found =
          search.solve(detail::Candidates{{}, detail::scan_matrix(search.problem(), {}, shape)})
              .alignments;
      ASSERT_EQ(found.size(), 1U) << round;
      EXPECT_LE(found[0].target_start, row + 2);
      EXPECT_GE(found[0].score, Decimal(76));
    }
  }
}

TEST(Scan, PooledHitsKeepTheWeakerOfEachBound) {
  const detail::Box box{32, 96, 32, 40};
  detail::Hits hits;
  for (const detail::Hits& part : {detail::Hits{{box}, 65}, {{}, 0}, {{box}, 77}, {{box}, 70}})
    hits.add(part);
  EXPECT_EQ(hits.boxes.size(), 3U);
  EXPECT_EQ(hits.prefix_pairs, 77);
  EXPECT_EQ(hits.passed_pairs(), 63);
}

TEST(Scan, HitsNothingInUnrelatedSequence) {
  Generator generate(3);
  LocalOptions options;
  options.exact = true;
  const LocalStats stats =
      local({{"t", generate.residues(6000)}}, {{"q", generate.residues(6000)}}, options).stats;
  EXPECT_EQ(stats.bands, 0);
  EXPECT_EQ(stats.cells, 6000 * 12000);
}

TEST(Scan, SkipsMaskedStretches) {
  Generator generate(4);
  LocalOptions options;
  options.exact = true;
  const std::string masked =
      generate.residues(1000) + std::string(50000, 'N') + generate.residues(1000);
  EXPECT_EQ(local({{"t", masked}}, {{"q", generate.residues(1000)}}, options).stats.cells,
            2000 * 2000);
}

}  // namespace
}  // namespace normalign
