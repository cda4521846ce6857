#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "local/cases.hpp"
#include "local/reference.hpp"
#include "local/search/search.hpp"
#include "local/solve/greedy.hpp"

// The cells and seeds that a seeded search leaves out.
namespace normalign {
namespace {

using cases::Generator;
using detail::kStripRows;
using detail::Position;

std::int64_t count_among(const std::vector<Alignment>& wanted,
                         const std::vector<Alignment>& found) {
  return std::ranges::count_if(wanted, [&](const Alignment& row) {
    return std::ranges::any_of(found, [&](const Alignment& other) {
      return cases::outline({row}) == cases::outline({other});
    });
  });
}

TEST(StraightSpans, GiveTheReferencePathThroughTheirDiagonals) {
  int paths = 0;
  for (unsigned seed = 0; seed < cases::case_count(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const Sequences targets{{"t", generate.residues(kStripRows * generate.between(4, 12))}};
    const Sequences queries{{"q", generate.mutated(targets[0].residues, generate.between(0, 150))}};
    LocalOptions options = generate.options();
    options.strand = Strands::kPlus;
    const Execution execution;
    const detail::Search search({targets, queries}, options, execution);
    const detail::LocalProblem& problem = search.problem();
    detail::Region region{
        *problem.frame_of(problem.target.segments()[0], problem.query.segments()[0])};
    const detail::Box records = region.frame.box;
    for (Position row = records.top; row < std::min(records.bottom, records.right - 40);
         row += kStripRows) {
      const Position from = std::max(row - generate.between(6, 8), records.left);
      region.spans.push_back(
          {row, from, row + kStripRows + generate.between(6, 8), generate.one_in(2)});
    }
    const auto area_of = [&](std::size_t, std::size_t, Strand, std::int64_t row,
                             std::int64_t column) {
      if (row / kStripRows >= std::ssize(region.spans)) return -1;
      const detail::Span& span = region.spans[row / kStripRows];
      const Position offset = column + records.left - span.from;
      const Position diagonal = (span.width() - kStripRows) / 2 + row % kStripRows;
      return (span.is_straight ? offset == diagonal : offset >= 0 && offset < span.width()) ? 0
                                                                                            : -1;
    };
    const std::vector<Alignment> expected =
        reference::greedy_list(targets, queries, options, false, area_of);
    const std::vector<detail::Path> found = greedy_list(problem, detail::source_of({region}), 1);
    ASSERT_EQ(found.empty(), expected.empty());
    if (found.empty()) continue;
    ++paths;
    const Alignment& best = expected.front();
    EXPECT_EQ(problem.model.to_decimal(found[0].score), best.score);
    EXPECT_TRUE(found[0].box ==
                (detail::Box{records.top + best.target_start, records.top + best.target_end,
                             records.left + best.query_start, records.left + best.query_end}));
  }
  EXPECT_GT(paths, 30);
}

TEST(StraightSpans, LeaveTheExactCigarsOfCloseCopies) {
  for (unsigned seed = 0; seed < cases::case_count(10); ++seed) {
    Generator generate(seed);
    const std::string array = "CAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAG";
    const std::string before = generate.residues(generate.between(500, 900));
    const std::string after = generate.residues(700);
    const Sequences targets{{"t", before + array + after}};
    const Sequences queries{{"q", generate.mutated(before + array + "CAGCAG" + after, 40)}};
    const std::vector<Alignment> exact = local(targets, queries, {.exact = true}).alignments;
    ASSERT_FALSE(exact.empty());
    EXPECT_TRUE(local(targets, queries).alignments == exact) << seed;
  }
}

TEST(StraightSpans, HideNoPairOfGapsThatIsCheaperThanMismatches) {
  Generator generate(5);
  std::string target;
  std::string query;
  for (int count = 0; count < 12; ++count) {
    const std::string flank = generate.residues(150);
    target += flank + "GACT";
    query += flank + "ACTG";  // Four mismatches, or two gaps of one base.
  }
  LocalOptions options;
  options.scoring.mismatch = Decimal(3);
  options.scoring.gap_open = Decimal(2);
  const std::vector<Alignment> seeded = local({{"t", target}}, {{"q", query}}, options).alignments;
  options.exact = true;
  const std::vector<Alignment> exact = local({{"t", target}}, {{"q", query}}, options).alignments;
  ASSERT_GE(cases::columns_of(exact).gaps.size(), 20U);
  EXPECT_TRUE(seeded == exact);
}

/// Copies of a unit with this many changes per thousand, in unrelated DNA.
std::string scattered(Generator& generate, const std::string& unit, int copies, int changes,
                      int spacing) {
  std::string bases;
  for (int copy = 0; copy < copies; ++copy)
    bases += generate.mutated(unit, changes) + generate.residues(spacing);
  return bases;
}

TEST(BarrenPlaces, CostFewCellsAndHideNoAlignmentThatCrossesOne) {
  Generator generate(2);
  const std::string scrap = generate.residues(36);  // Too short to pass by itself.
  const std::string gene = generate.residues(90) + scrap + generate.residues(90);
  const auto search = [&](int copies) {
    Generator own(3);
    const Sequences targets{{"t", scattered(own, scrap, copies, 30, 20000 / copies) + gene}};
    const Sequences queries{
        {"q", scattered(own, scrap, copies, 30, 20000 / copies) + own.mutated(gene, 150)}};
    const LocalResult result = local(targets, queries);
    EXPECT_EQ(cases::outline(result.alignments),
              cases::outline(local(targets, queries, {.exact = true}).alignments));
    EXPECT_EQ(result.alignments.size(), 1U);
    return result.stats.cells;
  };
  // Three times the copies have nine times the pairs.
  EXPECT_LT(search(90), 5 * search(30));
}

TEST(AGenomeAgainstItself, KeepsTheRowsOfItsRepeatsAndInventsNone) {
  Generator generate(4);
  Sequences genome;  // A record for each copy, so that no alignment runs through several.
  for (const auto& [length, copies, changes] : {std::tuple(300, 25, 70), {2500, 4, 20}}) {
    const std::string unit = generate.residues(length);
    for (int copy = 0; copy < copies; ++copy) {
      genome.push_back({std::to_string(genome.size()),
                        generate.residues(100) + scattered(generate, unit, 1, changes, 100)});
    }
  }
  const std::vector<Alignment> exact = local_self(genome, {.exact = true}).alignments;
  ASSERT_GE(exact.size(), 300U);
  genome.push_back({"unique", generate.residues(1'000'000)});
  const std::vector<Alignment> found = local_self(genome).alignments;
  cases::expect_sound(found, genome, genome, {});
  EXPECT_GE(100 * count_among(exact, found), 99 * std::ssize(exact));
  EXPECT_LE(found.size(), exact.size());
}

}  // namespace
}  // namespace normalign
