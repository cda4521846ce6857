#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "local/cases.hpp"

// --preset genome from end to end, on pairs whose every difference is known.
namespace normalign {
namespace {

using cases::columns_of;
using cases::Generator;
using cases::genome_map;
using cases::lower_case;
using cases::map_between_flanks;
using cases::reverse_complement;
using Gaps = std::vector<std::int64_t>;

TEST(GenomeMap, AReplacedStretchEndsItsRows) {
  for (unsigned seed = 0; seed < cases::case_count(24); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const std::string own = generate.residues(generate.pick({60, 100, 300, 1000}));
    const std::string other = generate.residues(generate.pick({60, 100, 1000}));
    const std::vector<Alignment> rows = map_between_flanks(generate, own, other, seed % 4 == 0);
    EXPECT_EQ(rows.size(), 2U);
    EXPECT_EQ(columns_of(rows).mismatches, 0);
    EXPECT_EQ(columns_of(rows).gaps, Gaps{});
  }
}

TEST(GenomeMap, AClusterOfSmallDifferencesDoesNot) {
  Generator generate(1);
  const std::string own = generate.residues(8);
  const std::vector<Alignment> rows =
      map_between_flanks(generate, own, generate.substituted(own, 1000));
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_GE(columns_of(rows).matches, 30'000);
}

TEST(GenomeMap, UnrelatedGenomesGiveNothingAtAnyComposition) {
  int with_rows = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    std::string letters;
    for (unsigned tenth = 0; tenth < 10; ++tenth) letters += tenth < 2 + seed % 7 ? "CG" : "AT";
    Generator generate(seed, letters);
    const std::string target = generate.residues(30'000);
    with_rows += genome_map(target, generate.residues(30'000)).empty() ? 0 : 1;
  }
  EXPECT_LE(with_rows, 1);
}

TEST(GenomeMap, TheGapsOfAChainGetNoChanceRows) {
  Generator generate(3);
  std::string target;
  std::string query;
  constexpr std::size_t kBlocks = 150;
  for (std::size_t block = 0; block < kBlocks; ++block) {
    const std::string shared = generate.residues(1500);
    target += shared + generate.residues(generate.between(100, 2000));
    query += generate.mutated(shared, 60) + generate.residues(generate.between(100, 2000));
  }
  const std::vector<Alignment> rows = genome_map(target, query);
  const auto is_long = [](const Alignment& row) {
    return row.target_end - row.target_start > 1300;
  };
  EXPECT_EQ(std::ranges::count_if(rows, is_long), kBlocks);
  EXPECT_LE(rows.size(), kBlocks + 2);
  EXPECT_LT(columns_of(rows).pairs(), 1505 * static_cast<std::int64_t>(kBlocks));
}

TEST(GenomeMap, PlacesEveryExactContigOfAGenomeWithRepeats) {
  Generator generate(4);
  const std::vector<std::string> families{generate.residues(1200), generate.residues(300),
                                          generate.residues(100)};
  std::string target;
  for (int copy = 0; copy < 240; ++copy)
    target += generate.residues(400) + generate.substituted(families[copy % 3], copy % 2 * 10);
  Sequences contigs;
  for (std::size_t start = 0; start + 250 <= target.size(); start += 1250) {
    const std::string bases = target.substr(start, 250);
    contigs.push_back(
        {std::to_string(start), generate.one_in(2) ? bases : reverse_complement(bases)});
  }
  const std::vector<Alignment> rows = genome_map({{"t", target}}, contigs);
  EXPECT_EQ(rows.size(), contigs.size());
  // One that has dozens of copies may miss its own, and then says so.
  for (const Alignment& row : rows) EXPECT_TRUE(row.cigar.size() == 1 || row.mapping_quality <= 3);
  EXPECT_LE(columns_of(rows).mismatches, 2);
  EXPECT_GT(columns_of(rows).matches, 249 * std::ssize(contigs));
  for (const std::string& family : families) {
    const std::vector<Alignment> alone = genome_map(target, family);
    ASSERT_EQ(alone.size(), 1U);
    EXPECT_EQ(columns_of(alone).matches, std::ssize(family));
    EXPECT_LE(alone[0].mapping_quality, 3);
  }
}

TEST(GenomeMap, AnExactContigGoesToItsOwnCopyAmongTwentyNearlyTheSame) {
  Generator generate(12);
  std::string target = generate.residues(600'000);
  Sequences contigs;
  for (int family = 0; family < 40; ++family) {
    const std::string ancestor = generate.residues(600);
    for (int copy = 0; copy < 20; ++copy) {
      const std::string own = generate.substituted(ancestor, 4);
      target += own + generate.residues(100);
      if (copy == family % 20) contigs.push_back({std::to_string(family), own});
    }
  }
  // With so much else to place, the last round tries only a few copies of each word.
  contigs.push_back({"novel", generate.residues(120'000)});
  const cases::Columns found = columns_of(genome_map({{"t", target}}, contigs));
  EXPECT_EQ(found.matches, 40 * 600);
  EXPECT_EQ(found.mismatches, 0);
}

TEST(GenomeMap, LowerCaseThatIsTheSameAlignsAsUpperCaseDoes) {
  Generator generate(5);
  const std::vector<std::string> parts{generate.residues(30'000), generate.residues(3000),
                                       generate.residues(20'000), generate.residues(25'000),
                                       generate.residues(9000)};
  const auto map_with = [&](bool masks_target, bool masks_query) {
    const auto side = [&](bool masks, const std::string& middle) {
      const auto marked = [=](const std::string& bases) {
        return masks ? lower_case(bases) : bases;
      };
      return Sequences{{"chromosome", parts[0] + marked(middle) + parts[2] + marked(parts[3])},
                       {"organelle", marked(parts[4])}};
    };
    return cases::outline(
        genome_map(side(masks_target, parts[1]), side(masks_query, reverse_complement(parts[1]))));
  };
  const std::string expected = map_with(false, false);
  EXPECT_EQ(std::ranges::count(expected, '\n'), 4);
  EXPECT_EQ(map_with(true, false), expected);
  EXPECT_EQ(map_with(false, true), expected);
  EXPECT_EQ(map_with(true, true), expected);
}

TEST(GenomeMap, DoesNotPairYoungTransposonsOfDistantGenomes) {
  Generator generate(7);
  const std::string transposon = generate.residues(300);
  std::string target;
  std::string query;
  for (int block = 0; block < 30; ++block) {
    const std::string shared = generate.residues(1500);
    const std::string between = generate.residues(120);
    target += shared + lower_case(generate.mutated(transposon, 40)) + between;
    query += generate.mutated(shared + between, 380) + lower_case(generate.mutated(transposon, 40));
  }
  const std::vector<Alignment> rows = genome_map(target, query);
  std::int64_t marked = 0;
  for (const Alignment& row : rows) {
    const AlignedRows letters = aligned_rows(row, {"t", target}, {"q", query});
    for (std::size_t k = 0; k < letters.target.size(); ++k)
      marked += letters.target[k] >= 'a' && letters.query[k] >= 'a' ? 1 : 0;
  }
  EXPECT_GT(columns_of(rows).pairs(), 36'000);
  EXPECT_LT(marked, 300);
}

TEST(GenomeMap, DoesNotPairLongLowerCaseCopiesAtOtherPlacesOfDistantGenomes) {
  Generator generate(13);
  const std::string left = generate.residues(20'000);
  const std::string right = generate.residues(20'000);
  const std::string copy = generate.residues(3000);
  const std::string other_left = generate.mutated(left, 350);
  const std::string other_right = generate.mutated(right, 350);
  const auto pairs = [&](const std::string& own) {
    return std::ranges::any_of(genome_map(own + left + right, other_left + other_right + own),
                               [](const Alignment& row) { return row.target_start < 2000; });
  };
  EXPECT_TRUE(pairs(copy));
  EXPECT_FALSE(pairs(lower_case(copy)));
}

TEST(GenomeMap, TheOrderOfRecordsChangesNothing) {
  Generator generate(8);
  Sequences targets;
  Sequences queries;
  for (int record = 0; record < 40; ++record) {
    targets.push_back({"t" + std::to_string(record), generate.residues(3000)});
    queries.push_back(
        {"q" + std::to_string(record), generate.mutated(targets.back().residues, 10 * record)});
  }
  const auto by_name = [&] {
    std::vector<std::string> rows;
    for (const Alignment& row : genome_map(targets, queries))
      rows.push_back(targets[row.target].name + queries[row.query].name + row.score.to_string() +
                     to_string(row.cigar));
    return rows;
  };
  const std::vector<std::string> expected = by_name();
  EXPECT_GE(expected.size(), 38U);
  std::mt19937 random(1);
  std::shuffle(targets.begin(), targets.end(), random);
  std::shuffle(queries.begin(), queries.end(), random);
  EXPECT_TRUE(by_name() == expected);
}

TEST(GenomeMap, ACircleHoldsEveryDifferenceWhereverItsOriginsAre) {
  for (unsigned seed = 0; seed < cases::case_count(48); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const std::string plasmid = generate.residues(5000);
    std::string clone = plasmid;
    const int place = generate.pick({0, 0, 2, 2500, 4600});
    const unsigned kind = seed / 3 % 4;
    if (kind == 1) clone.replace(place, 1, generate.substituted(clone.substr(place, 1), 1000));
    if (kind == 2) clone.insert(place, generate.residues(30));
    if (kind == 3) clone.erase(place, 300);
    std::rotate(clone.begin(), clone.begin() + generate.pick({0, 1000, 3300}), clone.end());
    LocalOptions options{
        .mask = Mask::kResidues, .exact = seed % 3 == 1, .circular = Circular::kBoth};
    if (seed % 3 == 2) options.preset = Preset::kGenome;
    const std::vector<Alignment> rows = local({{"t", plasmid}}, {{"q", clone}}, options).alignments;
    const cases::Columns found = columns_of(rows);
    EXPECT_LE(rows.size(), 2U);
    EXPECT_EQ(found.mismatches, kind == 1 ? 1 : 0);
    EXPECT_EQ(found.pairs(), kind == 3 ? 4700 : 5000);
    std::int64_t change = 0;
    for (const std::int64_t gap : found.gaps) change += gap;
    EXPECT_EQ(change, std::ssize(clone) - 5000);
  }
}

TEST(GenomeMap, PairsWhatTheExactSearchPairs) {
  for (unsigned seed = 0; seed < cases::case_count(6); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const int changes = generate.pick({5, 50, 200});
    std::string target;
    std::vector<std::string> blocks;
    for (int block = 0; block < 6; ++block) {
      const std::string own = generate.residues(generate.between(800, 2500));
      target += own + generate.residues(generate.pick({0, 300}));
      blocks.push_back(
          generate.mutated(generate.one_in(3) ? reverse_complement(own) : own, changes));
    }
    std::swap(blocks[1], blocks[4]);
    std::string query;
    for (const std::string& block : blocks) query += block;
    const cases::Columns exact = columns_of(genome_map(target, query, {.exact = true}));
    const cases::Columns seeded = columns_of(genome_map(target, query));
    EXPECT_GT(exact.pairs(), std::ssize(query) * 9 / 10);
    EXPECT_NEAR(seeded.matches, exact.matches, exact.matches * 0.01);
    EXPECT_NEAR(seeded.pairs(), exact.pairs(), exact.pairs() * 0.01);
  }
}

TEST(GenomeMap, AOneSidedMaskPairsEveryHaplotypeAndTheOtherSaysWhatIsLeftOut) {
  Generator generate(9);
  const Sequences diploid{{"a", generate.residues(40'000)}, {"b", generate.residues(25'000)}};
  Sequences tetraploid;
  for (int copy = 0; copy < 4; ++copy)
    tetraploid.push_back({std::to_string(copy), generate.mutated(diploid[copy / 2].residues, 20)});
  EXPECT_GT(columns_of(genome_map(diploid, tetraploid, {.mask = Mask::kQuery})).pairs(), 128'700);
  EXPECT_GT(columns_of(genome_map(tetraploid, diploid, {.mask = Mask::kTarget})).pairs(), 128'700);

  const auto warnings_for = [&](const Sequences& queries) {
    std::string all;
    local(diploid, queries, {.preset = Preset::kGenome},
          {.on_warning = [&](const std::string& message) { all += message; }});
    return all;
  };
  EXPECT_NE(warnings_for(tetraploid).find("--mask query"), std::string::npos);
  EXPECT_EQ(warnings_for({diploid[0], diploid[1], {"other", generate.residues(65'000)}}), "");

  std::vector<Alignment> expected;
  for (std::size_t record = 0; record < tetraploid.size(); ++record) {
    for (const Alignment& alone : genome_map(diploid, {tetraploid[record]}))
      expected.emplace_back(alone).query = record;
  }
  EXPECT_TRUE(genome_map(diploid, tetraploid, {.per_query = true}) == expected);
}

TEST(MappingQuality, IsCalibratedOnPlantedRepeats) {
  for (const Preset preset : {Preset::kGenome, Preset::kShort}) {
    Generator generate(10);
    std::string target;
    std::vector<std::int64_t> starts;
    Sequences reads;
    for (int family = 0; family < 300; ++family) {
      const std::string own = generate.residues(200);
      for (int copy = 0; copy < 1 + family % 3; ++copy) {
        target += generate.residues(100);
        starts.resize(family + 1, std::ssize(target));
        target += generate.substituted(own, copy == 0 ? 0 : generate.pick({0, 5, 20}));
      }
      // Half of the reads come from the last copy.
      if (generate.one_in(2)) starts.back() = std::ssize(target) - 200;
      reads.push_back(
          {std::to_string(family), generate.substituted(target.substr(starts.back(), 200), 20)});
    }
    const bool is_short = preset == Preset::kShort;
    double expected_wrong = 0;
    int wrong = 0;
    int sure = 0;
    for (const Alignment& row :
         local({{"t", target}}, reads, {.best = is_short, .preset = preset}).alignments) {
      const bool is_wrong = std::abs(row.target_start - starts[row.query]) > 50;
      expected_wrong += std::pow(10.0, -static_cast<double>(row.mapping_quality.value()) / 10);
      wrong += is_wrong ? 1 : 0;
      sure += row.mapping_quality >= 30 ? 1 : 0;
      EXPECT_FALSE(is_wrong && row.mapping_quality >= 30) << row.query;
    }
    EXPECT_GT(sure, 110);
    EXPECT_GT(wrong, 20);
    EXPECT_NEAR(wrong, expected_wrong, 0.35 * expected_wrong);
  }
}

}  // namespace
}  // namespace normalign
