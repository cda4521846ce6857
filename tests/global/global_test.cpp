#include "normalign/global.hpp"

#include <gtest/gtest.h>

#include <array>

#include "global/sweep.hpp"
#include "normalign/error.hpp"
#include "reference.hpp"
#include "simd/dispatch.hpp"

namespace normalign::global_test {
namespace {

constexpr std::array kMethods = {GlobalMethod::kAuto, GlobalMethod::kNw, GlobalMethod::kFogsaa};
constexpr std::string_view kAminoAcids = "ARNDCQEGHILKMFPSTWYVXB";

void expect_sweeps_give(const Expected& expected, const Sequence& target, const Sequence& query,
                        const Scoring& scoring) {
  for (const Simd simd : detail::available_simd()) {
    for (const GlobalMethod method : {GlobalMethod::kAuto, GlobalMethod::kNw}) {
      const GlobalResult result =
          global(target, query, {scoring, method}, {.threads = 1, .simd = simd});
      ASSERT_EQ(result.alignment.score, expected.score) << result.stats.method << simd_name(simd);
      ASSERT_EQ(to_string(result.alignment.cigar), expected.cigar)
          << result.stats.method << simd_name(simd);
    }
  }
}

void expect_fogsaa_scores(Decimal score, const Sequence& target, const Sequence& query,
                          const Scoring& scoring) {
  const GlobalResult result = global(target, query, {scoring, GlobalMethod::kFogsaa});
  EXPECT_FALSE(result.approximate);
  EXPECT_EQ(result.alignment.score, score);
  EXPECT_EQ(rescore(result.alignment.cigar, target, query, scoring), score);
}

void expect_all_give(const Expected& expected, const Sequence& target, const Sequence& query,
                     const Scoring& scoring) {
  expect_sweeps_give(expected, target, query, scoring);
  expect_fogsaa_scores(expected.score, target, query, scoring);
}

TEST(Global, ScoresTheKnownExamples) {
  for (const GlobalMethod method : kMethods) {
    EXPECT_EQ(global({"t", "ACGGTTGC"}, {"q", "AGCGTC"}, {dna_scores(1, 1, 0, 2), method})
                  .alignment.score,
              Decimal(-2));
    const Alignment alignment = global({"t", "AC"}, {"q", "C"}, {.method = method}).alignment;
    EXPECT_EQ(alignment.score, Decimal(-5));
    EXPECT_EQ(to_string(alignment.cigar), "1D1=");
  }
}

TEST(Global, AgreesWithEnumerationOnTinyPairs) {
  Random random(1);
  for (int trial = 0; trial < 4000 && !HasFailure(); ++trial) {
    const std::string_view letters = trial % 2 == 0 ? "AC" : "ACGTN";
    const Sequence target = random.sequence(random.up_to(6), letters);
    const Sequence query = random.sequence(random.up_to(6), letters);
    const Scoring scoring = random.scoring();
    SCOPED_TRACE(trial);
    const Expected expected = enumerate(target, query, scoring);
    EXPECT_EQ(gotoh(target, query, scoring).cigar, expected.cigar);
    expect_all_give(expected, target, query, scoring);
  }
}

TEST(Global, AgreesWithGotohOnPairsOfAnyShape) {
  Random random(2);
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    const std::string_view letters = trial % 3 == 0 ? "AAAC" : "ACGTN";
    const Sequence target = random.sequence(random.up_to(trial % 4 == 1 ? 10 : 300), letters);
    const Sequence query = random.sequence(random.up_to(trial % 4 == 2 ? 10 : 300), letters);
    const Scoring scoring = random.scoring();
    SCOPED_TRACE(trial);
    expect_all_give(gotoh(target, query, scoring), target, query, scoring);
  }
}

TEST(Global, PruningKeepsTheSameOptimum) {
  Random random(3);
  for (int trial = 0; trial < 60 && !HasFailure(); ++trial) {
    const std::string_view letters = trial % 4 == 0 ? "AAAAAAAC" : "ACGTACGTACGTN";
    const Sequence target = random.sequence(600 + random.up_to(600), letters);
    const Sequence query = random.relative(target, std::size_t{2} << random.up_to(7), letters);
    const Scoring scoring = random.scoring();
    SCOPED_TRACE(trial);
    expect_sweeps_give(gotoh(target, query, scoring), target, query, scoring);
  }
}

TEST(Global, PruningAgreesWithTheWholeMatrixOnLongerPairs) {
  Random random(11);
  for (int trial = 0; trial < 150; ++trial) {
    const std::string_view letters = trial % 4 == 0 ? "ACGTACGTACGTN" : "ACGT";
    Sequence target = random.sequence(600 + random.up_to(2500), letters);
    Sequence query = random.relative(target, std::size_t{2} << random.up_to(8), letters);
    if (trial % 3 == 0) query.residues.erase(0, random.up_to(query.residues.size() / 2));
    if (trial % 2 == 0) std::swap(target, query);
    const Scoring scoring = trial % 5 == 0 ? Scoring() : random.scoring();
    ASSERT_EQ(global(target, query, {scoring}).alignment,
              global(target, query, {scoring, GlobalMethod::kNw}).alignment)
        << trial;
  }
}

TEST(Global, ScoresAtTheEdgeOfEachLaneWidthDoNotWrap) {
  Random random(4);
  const Sequence target = random.sequence(600, "ACGT");
  const Sequence query = random.relative(target, 12, "ACGT");
  for (const std::int64_t most : {127, 32'767, 2'147'483'647}) {
    for (const std::int64_t limit : {most, most + 1}) {
      for (const std::int64_t open : {std::int64_t{1}, (limit + 1) / 3}) {
        const auto points = Decimal::from_millionths;
        const Scoring scoring{points(limit - open - 2), points(3 * limit), points(open), points(1)};
        SCOPED_TRACE(limit);
        expect_sweeps_give(gotoh(target, query, scoring), target, query, scoring);
      }
    }
  }
}

TEST(Global, AlignsProteinsWithEveryBuiltInMatrix) {
  Random random(5);
  for (const char* name :
       {"BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80", "BLOSUM90", "PAM30", "PAM70", "PAM250"}) {
    const Sequence target = random.sequence(400 + random.up_to(300), kAminoAcids);
    const Sequence query = random.relative(target, 4, kAminoAcids);
    const Scoring scoring{.matrix = load_matrix(name)};
    SCOPED_TRACE(name);
    expect_all_give(gotoh(target, query, scoring), target, query, scoring);
  }
  const Sequence target = random.sequence(600, kAminoAcids);
  const Sequence query = random.relative(target, 6, kAminoAcids);
  expect_all_give(gotoh(target, query, {.match = 3}), target, query, {.match = 3});
}

TEST(Global, ThreadsAndCheckpointsDoNotChangeTheAlignment) {
  Random random(6);
  const Sequence target = random.sequence(7000, "ACGT");
  const Sequence query = random.relative(target, 2, "ACGT");
  const Alignment expected =
      global(target, query, {}, {.threads = 1, .simd = Simd::kScalar}).alignment;
  const auto model =
      detail::make_score_model({}, detail::Defaults::kClassic, {&target, 1}, {&query, 1});
  const detail::Codes rows = detail::encode(target, model);
  const detail::Codes columns = detail::encode(query, model);
  const Execution execution;
  detail::Monitor monitor(execution);
  for (const auto pruning :
       {detail::Pruning::kNone, detail::Pruning::kByLetters, detail::Pruning::kByWords}) {
    for (const int threads : {1, 3}) {
      const detail::SweepOptions options{pruning, detail::resolve_simd(Simd::kAuto), threads, 0, 0};
      EXPECT_EQ(align_by_sweep({rows, columns, model}, options, monitor).cigar, expected.cigar);
    }
  }
}

TEST(Global, SimilarPairsTakeLittleWork) {
  Random random(7);
  const Sequence target = random.sequence(20'000, "ACGT");
  Sequence query = target;
  query.residues.erase(9000, 500);
  const GlobalResult pruned = global(target, query);
  EXPECT_EQ(pruned.alignment.score, Decimal(2 * 19'500 - 5 - 2 * 500));
  EXPECT_LT(pruned.stats.cells, 20'000 * 19'500 / 10);
  EXPECT_GE(global(target, query, {.method = GlobalMethod::kNw}).stats.cells, 20'000 * 19'500);
  EXPECT_EQ(global(target, target, {.method = GlobalMethod::kFogsaa}).stats.nodes, 20'000);
}

TEST(Global, ReportsRegionsInTheCoordinatesOfTheRecord) {
  const Alignment alignment = global({"t", "ACGT", 10, 5}, {"q", "ACT", 7, 0}).alignment;
  EXPECT_EQ(alignment.target_start, 10);
  EXPECT_EQ(alignment.target_end, 14);
  EXPECT_EQ(alignment.query_start, 7);
  EXPECT_EQ(alignment.query_end, 10);
}

TEST(Global, HonoursCancellation) {
  Random random(8);
  const Sequence target = random.sequence(1000, "ACGT");
  for (const GlobalMethod method : kMethods) {
    EXPECT_THROW(global(target, target, {.method = method}, {.should_stop = [] { return true; }}),
                 Cancelled);
  }
}

TEST(MinSimilarity, GivesUpOnlyOnDissimilarPairsAndSaysSo) {
  Random random(9);
  const Scoring scoring = dna_scores(1, 1, 0, 2);
  const Sequence target = random.sequence(500, "ACGT");
  const Sequence stranger = random.sequence(450, "ACGT");
  const GlobalResult exact = global(target, stranger, {scoring, GlobalMethod::kFogsaa});
  const GlobalResult rough = global(target, stranger, {scoring, GlobalMethod::kFogsaa, 0.8});
  EXPECT_TRUE(rough.approximate);
  EXPECT_LT(rough.stats.nodes, exact.stats.nodes / 2);
  EXPECT_LE(rough.alignment.score, exact.alignment.score);
  EXPECT_EQ(rescore(rough.alignment.cigar, target, stranger, scoring), rough.alignment.score);

  const Sequence kin = random.relative(target, 50, "ACGT");
  const GlobalResult close = global(target, kin, {scoring, GlobalMethod::kFogsaa, 0.3});
  EXPECT_FALSE(close.approximate);
  EXPECT_EQ(close.alignment.score, gotoh(target, kin, scoring).score);
}

TEST(MinSimilarity, AnUnmarkedResultIsOptimal) {
  Random random(10);
  for (int trial = 0; trial < 1000; ++trial) {
    const Sequence target = random.sequence(random.up_to(20), "ACGTN");
    const Sequence query = random.sequence(random.up_to(20), "ACGTN");
    const Scoring scoring = random.scoring();
    const double similarity = static_cast<double>(random.up_to(10)) / 10;
    const GlobalResult result = global(target, query, {scoring, GlobalMethod::kFogsaa, similarity});
    ASSERT_EQ(rescore(result.alignment.cigar, target, query, scoring), result.alignment.score);
    ASSERT_TRUE(result.approximate ||
                result.alignment.score == gotoh(target, query, scoring).score);
    ASSERT_FALSE(similarity == 0 && result.approximate) << trial;
  }
}

TEST(MinSimilarity, IsRefusedOutOfRangeOrWithAnotherMethod) {
  const Sequence sequence{"s", "ACGT"};
  EXPECT_THROW(global(sequence, sequence, {{}, GlobalMethod::kAuto, 0.3}), UsageError);
  EXPECT_THROW(global(sequence, sequence, {{}, GlobalMethod::kFogsaa, 30}), UsageError);
  EXPECT_THROW(global(sequence, sequence, {{}, GlobalMethod::kFogsaa, -0.1}), UsageError);
}

}  // namespace
}  // namespace normalign::global_test
