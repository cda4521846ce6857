#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "local/cases.hpp"

// --preset genome on inversions, moved blocks and extra copies.
namespace normalign {
namespace {

using cases::columns_of;
using cases::Generator;
using cases::genome_map;
using cases::map_between_flanks;
using cases::reverse_complement;

TEST(GenomeMap, FindsEveryExactInversionInPlaceOfFiftyBases) {
  for (unsigned seed = 0; seed < cases::case_count(40); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const std::string own = generate.residues(generate.pick({50, 50, 64, 200, 400, 5000}));
    const std::vector<Alignment> rows =
        map_between_flanks(generate, own, reverse_complement(own), seed % 8 == 0);
    ASSERT_EQ(rows.size(), 3U);
    EXPECT_EQ(std::ranges::count(rows, Strand::kMinus, &Alignment::strand), 1);
    EXPECT_EQ(columns_of(rows).mismatches, 0);
    // The exact search's best path may put the gap of an inversion a few bases early.
    const bool is_exact = seed % 8 == 0;
    EXPECT_NEAR(columns_of(rows).matches, (is_exact ? 10'000 : 30'000) + std::ssize(own),
                is_exact ? 8 : 0);
  }
}

TEST(GenomeMap, FindsAShortInversionAmongDivergedBasesToo) {
  for (unsigned seed = 0; seed < cases::case_count(12); ++seed) {
    Generator generate(seed);
    const std::string left = generate.residues(10'000);
    const std::string own = generate.residues(60);
    const std::string right = generate.residues(10'000);
    const int changes = generate.pick({20, 100, 250});
    const std::vector<Alignment> rows =
        genome_map(left + own + right, generate.mutated(left, changes) + reverse_complement(own) +
                                           generate.mutated(right, changes));
    EXPECT_EQ(std::ranges::count(rows, Strand::kMinus, &Alignment::strand), 1) << seed;
  }
}

TEST(GenomeMap, BreaksWithinARepeatWhereBothSidesMatchBest) {
  Generator generate(2);
  const std::string repeat = generate.residues(1500);
  const std::string copy = reverse_complement(generate.substituted(repeat, 20));
  // The inverted part is the longest row, and could run on through both copies.
  const std::string inverted = generate.residues(40'000);
  const std::vector<Alignment> rows = map_between_flanks(
      generate, repeat + inverted + copy, repeat + reverse_complement(inverted) + copy);
  EXPECT_EQ(rows.size(), 3U);
  EXPECT_EQ(columns_of(rows).mismatches, 0);
  EXPECT_EQ(columns_of(rows).matches, 73'000);
}

TEST(GenomeMap, PairsAMovedBlockButNotACopyWithItsParalog) {
  Generator generate(6);
  const auto block = [&] { return generate.residues(8000); };
  const std::vector<std::string> blocks{block(), block(), block(), block()};
  const std::string gene = generate.residues(2000);
  const std::string paralog = generate.substituted(gene, 40);
  const std::string target = blocks[0] + gene + blocks[1] + paralog + blocks[2] + blocks[3];
  const auto map_with = [&](const std::string& inserted) {
    return columns_of(
        genome_map(target, blocks[0] + gene + blocks[1] + blocks[2] + inserted + blocks[3]));
  };
  EXPECT_NEAR(map_with(paralog).matches, 36'000, 3);  // An end may match on by chance.
  EXPECT_EQ(map_with(gene).pairs(), 34'000);
}

TEST(GenomeMap, DoesNotPairTwoTransposonsThatEachOfTwoCloseGenomesLacks) {
  Generator generate(11);
  const std::vector<std::string> blocks{generate.residues(20'000), generate.residues(20'000),
                                        generate.residues(20'000)};
  const std::string transposon = generate.residues(900);
  const auto pairs_with = [&](int changes) {
    return columns_of(genome_map(blocks[0] + transposon + blocks[1] + blocks[2],
                                 blocks[0] + blocks[1] + generate.substituted(transposon, changes) +
                                     blocks[2]))
        .pairs();
  };
  EXPECT_NEAR(pairs_with(5), 60'900, 5);  // This one has moved.
  EXPECT_EQ(pairs_with(100), 60'000);
}

TEST(GenomeMap, FindsHundredsOfShortInversionsInOneChromosome) {
  Generator generate(21);
  constexpr int kInversions = 400;
  std::string target = generate.residues(500);
  std::string query = target;
  for (int k = 0; k < kInversions; ++k) {
    const std::string own = generate.residues(k % 8 == 0 ? 180 : 50);
    const std::string after = generate.residues(k % 8 == 0 ? 0 : 500);  // Some are back to back.
    target += own + after;
    query += reverse_complement(own) + after;
  }
  const std::vector<Alignment> rows = genome_map(target, query);
  EXPECT_EQ(std::ranges::count(rows, Strand::kMinus, &Alignment::strand), kInversions);
  EXPECT_EQ(columns_of(rows).mismatches, 0);
}

TEST(GenomeMap, FindsAnInversionOfASimpleRepeatOrOfAnImperfectHairpin) {
  for (unsigned seed = 0; seed < cases::case_count(12); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::string own;
    if (seed % 2 == 0) {
      const std::string unit = generate.pick<std::string>({"CA", "AAG", "GATAGGT"});
      while (own.size() < 50) own += unit;
    } else {
      own = generate.residues(30);
      std::string arm = own;
      for (std::size_t at = 0; at < arm.size(); at += 3) arm[at] = arm[at] == 'A' ? 'G' : 'A';
      own += reverse_complement(arm);
    }
    const std::vector<Alignment> rows = map_between_flanks(generate, own, reverse_complement(own));
    EXPECT_EQ(std::ranges::count(rows, Strand::kMinus, &Alignment::strand), 1);
    EXPECT_EQ(columns_of(rows).mismatches, 0);
  }
}

TEST(GenomeMap, CallsNoInversionInAPalindromeOrAMicrosatelliteThatHasChanged) {
  for (unsigned seed = 0; seed < cases::case_count(24); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::string own = generate.residues(60);
    own += reverse_complement(own);
    if (seed % 2 == 0) {
      for (std::size_t at = 0; at < own.size(); ++at) own[at] = "AT"[at % 2];
    }
    const std::string other = generate.substituted(own.substr(seed % 4 == 0 ? 20 : 0), 30);
    const std::vector<Alignment> rows = map_between_flanks(generate, own, other);
    EXPECT_EQ(std::ranges::count(rows, Strand::kMinus, &Alignment::strand), 0);
  }
}

TEST(GenomeMap, AnExtraCopyIsNotPairedWithALostParalogThoughInLineWithAnInversion) {
  for (unsigned seed = 0; seed < cases::case_count(4); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::vector<std::string> blocks(5);
    for (std::string& block : blocks) block = generate.residues(8000);
    const std::string gene = generate.residues(1500);
    const std::string paralog = generate.substituted(gene, 120);
    const std::string inverted = generate.residues(seed % 2 == 0 ? 3000 : 0);
    const cases::Columns found = columns_of(genome_map(
        blocks[0] + gene + blocks[1] + paralog + blocks[2] + inverted + blocks[3] + blocks[4],
        blocks[0] + gene + blocks[1] + blocks[2] + reverse_complement(inverted) + blocks[3] +
            reverse_complement(gene) + blocks[4]));
    EXPECT_EQ(found.mismatches, 0);
    EXPECT_NEAR(found.matches, 41'500 + std::ssize(inverted), 4);
  }
}

TEST(GenomeMap, AMovedBlockStaysOneChainAcrossItsOwnReplacedStretch) {
  Generator generate(23);
  std::vector<std::string> blocks(3);
  for (std::string& block : blocks) block = generate.residues(30'000);
  const std::string first = generate.residues(3000);
  const std::string last = generate.residues(300);
  const std::string before = first + generate.residues(1500) + last;
  const std::string after = first + generate.residues(1500) + last;
  const std::vector<Alignment> rows = genome_map(blocks[0] + before + blocks[1] + blocks[2],
                                                 blocks[0] + blocks[1] + after + blocks[2]);
  EXPECT_NEAR(columns_of(rows).matches, 93'300, 8);
  for (const Alignment& row : rows) EXPECT_LE(row.chain, 2);
}

TEST(GenomeMap, AMovedBlockKeepsItsBasesFromARepeatAtItsOldPlace) {
  Generator generate(22);
  std::vector<std::string> blocks(3);
  for (std::string& block : blocks) block = generate.residues(20'000);
  const std::string repeat = generate.residues(400);
  const std::string moved = generate.residues(2000) + repeat + generate.residues(2000);
  const std::string novel =
      generate.residues(1000) + generate.substituted(repeat, 100) + generate.residues(1000);
  const cases::Columns found =
      columns_of(genome_map(blocks[0] + moved + blocks[1] + blocks[2],
                            blocks[0] + novel + blocks[1] + moved + blocks[2]));
  EXPECT_EQ(found.mismatches, 0);
  EXPECT_NEAR(found.matches, 64'400, 4);
}

}  // namespace
}  // namespace normalign
