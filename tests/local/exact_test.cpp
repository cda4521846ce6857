#include <gtest/gtest.h>

#include "local/cases.hpp"
#include "local/reference.hpp"

namespace normalign {
namespace {

using cases::case_count;
using cases::Generator;
using cases::outline;

/// Returns the number of alignments.
std::size_t expect_exact(const Sequences& targets, const Sequences& queries, LocalOptions options,
                         bool is_self = false) {
  options.exact = true;
  const std::vector<Alignment> found =
      (is_self ? local_self(targets, options) : local(targets, queries, options)).alignments;
  if (!options.threshold) options.threshold = 0;
  EXPECT_EQ(outline(found), outline(reference::greedy_list(targets, queries, options, is_self)));
  cases::expect_sound(found, targets, queries, options);
  return found.size();
}

TEST(Exact, IsTheReferenceListOnRandomCases) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < case_count(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const auto [targets, queries] = generate.related_records(generate.between(80, 260));
    alignments += expect_exact(targets, queries, generate.options());
  }
  EXPECT_GT(alignments, 600U);
}

TEST(Exact, IsTheReferenceListWhereRegionsArePruned) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < case_count(6) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    std::string target;
    std::string query;
    while (target.size() < 1200) {
      const std::string block = generate.residues(generate.between(60, 400));
      target += block + generate.residues(generate.pick({0, 0, 30, 150}));
      query += generate.mutated(block, generate.pick({0, 30, 100, 250})) +
               generate.residues(generate.pick({0, 0, 30, 150}));
    }
    LocalOptions options = generate.options();
    options.strand = Strands::kPlus;
    alignments += expect_exact({{"t", target}}, {{"q", query}}, options);
  }
  EXPECT_GT(alignments, 12U);
}

TEST(Exact, ComparesAFileWithItself) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < case_count(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    const Sequences records = generate.related_records(generate.between(100, 300)).targets;
    alignments += expect_exact(records, records, generate.options(), true);
  }
  EXPECT_GT(alignments, 40U);
}

TEST(Exact, TakesProteinAndMatrices) {
  std::size_t alignments = 0;
  for (unsigned seed = 0; seed < case_count(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const bool is_protein = seed % 4 != 0;
    Generator generate(seed, is_protein ? "ACDEFGHIKLMNPQRSTVWY" : "ACGT");
    const auto [targets, queries] = generate.related_records(generate.between(80, 300));
    LocalOptions options;
    options.scoring.matrix =
        is_protein
            ? load_matrix(generate.pick({"BLOSUM62", "PAM30", "PAM250"}))
            : SubstitutionMatrix{"lopsided",
                                 "ACGT",
                                 {3, -4, -1, -5, -4, 4, -6, -2.5, -3, -5, 4, -4, -7, -1.5, -4, 3}};
    options.scoring.alphabet = is_protein ? Alphabet::kProtein : Alphabet::kDna;
    options.scoring.gap_open = 11;
    options.scoring.soft_mask = generate.one_in(3);
    options.length_offset = 300;
    options.threshold = 0.2;
    options.mask = generate.pick({Mask::kBox, Mask::kResidues});
    alignments += expect_exact(targets, queries, options);
    EXPECT_EQ(local(targets, queries, options).stats.search, "exact");
  }
  EXPECT_GT(alignments, 60U);
}

TEST(Exact, TakesDegenerateScoresAndThresholds) {
  for (unsigned seed = 0; seed < case_count(300) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed, "ACGTN");
    LocalOptions options;
    options.scoring = {generate.pick({0.0, 1.0, 1.0, 5.0, 1e6 + 1e-6}),
                       generate.pick({0.0, 1.0, 1e9}), generate.pick({0.0, 0.5, 1e9}),
                       generate.pick({0.0, 0.001, 1.0, 1e9})};
    options.scoring.alphabet = Alphabet::kDna;
    options.length_offset = generate.pick({0, 1, 7, 2147483647});
    options.threshold = generate.pick({0.0, 0.000001, 0.1, 0.5});
    options.mask = generate.pick({Mask::kBox, Mask::kResidues});
    options.max_alignments = 6;
    expect_exact({{"t", generate.residues(generate.between(0, 70))}},
                 {{"q", generate.residues(generate.between(0, 70))}}, options);
  }
}

TEST(Exact, BestIgnoresTheDefaultThreshold) {
  for (unsigned seed = 0; seed < case_count(20); ++seed) {
    SCOPED_TRACE(seed);
    Generator generate(seed);
    LocalOptions options;
    options.best = true;
    options.length_offset = generate.pick({10, 2000});
    EXPECT_EQ(expect_exact({{"t", generate.residues(generate.between(4, 300))}},
                           {{"q", generate.residues(200)}}, options),
              1U);
  }
}

TEST(Exact, CrossesTheLongestGapThatCanPayInEveryTier) {
  Generator generate(5);
  for (const int half : {90, 140, 200, 300, 450, 700}) {
    SCOPED_TRACE(half);
    const std::string first = generate.residues(half);
    const std::string second = generate.residues(half);
    const auto pays = [half](int gap) {  // In fifths, at the default scores.
      return (10 * half - 30 - gap) * (2 * half + 2000) > 5 * half * (4 * half + gap + 2000);
    };
    int gap = 1;
    while (pays(gap + 1)) ++gap;
    for (const int length : {gap, gap + 1}) {
      const Sequences with_gap{{"long", first + std::string(length, 'N') + second}};
      const Sequences without{{"short", first + second}};
      const LocalOptions options{.exact = true};
      const std::size_t expected = length == gap ? 1 : 2;
      EXPECT_EQ(local(with_gap, without, options).alignments.size(), expected);
      EXPECT_EQ(local(without, with_gap, options).alignments.size(), expected);
    }
  }
}

TEST(Exact, CrossesTheLongestGapThatCanPay) {
  Generator generate(1);
  const std::string first = generate.residues(3000);
  const std::string second = generate.residues(3000);
  LocalOptions options;
  options.exact = true;
  for (const char filler : {'N', 'A'}) {
    const Sequences with_gap{{"long", first + std::string(1100, filler) + second}};
    const Sequences without{{"short", first + second}};
    // Together 5774 / 15100, which beats 3000 / 8000.
    for (const auto& found : {local(with_gap, without, options).alignments,
                              local(without, with_gap, options).alignments}) {
      ASSERT_EQ(found.size(), 1U);
      EXPECT_EQ(found[0].score, Decimal(5774));
    }
  }
}

}  // namespace
}  // namespace normalign
