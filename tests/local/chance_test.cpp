#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "cases.hpp"
#include "local/chance/chance_model.hpp"
#include "normalign/error.hpp"
#include "normalign/local.hpp"

namespace normalign {
namespace {

/// Each amino acid about as often as proteins have it.
constexpr const char* kNaturalProtein = "AAAARRRNNDDDCQQEEEGGGGHIIILLLLLKKKMFFPPPSSSSTTTWYYVVV";

struct WarnedResult {
  LocalResult result;
  std::string warnings;
};

WarnedResult run_warned(const Sequences& targets, const Sequences& queries,
                        const LocalOptions& options) {
  WarnedResult run;
  run.result = local(targets, queries, options,
                     {.on_warning = [&](const std::string& text) { run.warnings += text; }});
  return run;
}

/// The word after `flag` in a message.
std::string value_after(const std::string& message, const std::string& flag) {
  const std::size_t start = message.find(flag + " ") + flag.size() + 1;
  return message.substr(start, message.find_first_of(" ,;", start) - start);
}

/// Random bases that share one stretch of 300, about 90% alike.
cases::Generator::Pair pair_with_one_homology(unsigned seed, int flank) {
  cases::Generator generate(seed);
  const std::string gene = generate.residues(300);
  const std::string copy = generate.mutated(gene, 100);
  const std::string target = generate.residues(flank) + gene;
  return {{{"t", target}}, {{"q", copy + generate.residues(flank)}}};
}

TEST(Chance, TheLawHasThePublishedParameters) {
  const auto law = [](const Scoring& scoring) {
    const detail::ScoreModel model =
        detail::make_score_model(scoring, detail::Defaults::kNormalizedLocal, {}, {});
    const std::vector<std::int64_t> even{1, 1, 1, 1, 0};
    return detail::RandomScores(model, even, even).tail_law(0);
  };
  // For steps of +1 and -1, lambda is ln 3, and K is 1/3 at whole scores.
  const detail::TailLaw gapless = law({1, 1, 1000, 1}).value();
  EXPECT_NEAR(gapless.lambda, std::log(3), 1e-9);
  EXPECT_NEAR(std::exp(gapless.log_k), (1 - 1 / 3.0) / std::log(3) / 3, 0.01);
  EXPECT_NEAR(law({2, 3, 5, 2}).value().lambda, 0.625, 0.01);
  EXPECT_FALSE(law({3, 1, 5, 2}));
  EXPECT_FALSE(law({1, 1, 0, 0.5}));
}

TEST(Chance, RandomPairsGiveAboutTheCountThatWasAsked) {
  struct Case {
    const char* letters;
    int target_length;
    int queries;
    int query_length;
    LocalOptions options;
  };
  const SubstitutionMatrix transitions{
      "transitions",
      "ACGT",
      {9, -11, -3, -12, -11, 10, -12, -3, -3, -12, 10, -11, -12, -3, -11, 9}};
  unsigned seed = 0;
  for (Case each :
       {Case{"ACGT", 1500, 1, 1500, {}}, Case{"ACGT", 400, 1, 400, {.exact = true}},
        Case{"AAACCGGTTT", 1500, 1, 1500, {.exact = true}},
        Case{"ACGT", 1500, 1, 1500, {.scoring = {2, 3, 5, 2}, .length_offset = 100, .exact = true}},
        Case{"ACGT", 3000, 40, 20, {.length_offset = 50, .exact = true}},
        Case{"ACGT", 1000, 1, 1000, {.scoring = {{}, {}, 40, 3, transitions}, .exact = true}},
        Case{kNaturalProtein, 250, 1, 250, {}},
        Case{kNaturalProtein, 2000, 10, 200, {.length_offset = 5000}}}) {
    constexpr int kPairs = 20;
    constexpr double kCount = 5;
    cases::Generator generate(++seed, each.letters);
    each.options.expect = kCount;
    double found = 0;
    for (int pair = 0; pair < kPairs; ++pair) {
      const Sequences targets{{"t", generate.residues(each.target_length)}};
      Sequences queries;
      for (int query = 0; query < each.queries; ++query) {
        queries.push_back({std::to_string(query), generate.residues(each.query_length)});
      }
      double last = 0;
      for (const Alignment& alignment : local(targets, queries, each.options).alignments) {
        ++found;
        ASSERT_GE(alignment.evalue.value(), last);
        last = alignment.evalue.value();
        ASSERT_LE(last, 2 * kCount);
      }
    }
    EXPECT_GT(found, kPairs * kCount / 2) << seed;
    EXPECT_LT(found, kPairs * kCount * 2) << seed;
  }
}

TEST(Chance, OnlyExpectGivesEvaluesAndItGoesWithNoThreshold) {
  const auto [targets, queries] = pair_with_one_homology(1, 700);
  const LocalResult result = local(targets, queries, {.expect = 1e-10});
  ASSERT_EQ(result.alignments.size(), 1U);
  EXPECT_LT(result.alignments[0].evalue.value(), 1e-50);
  std::vector<Alignment> plain = result.alignments;
  plain[0].evalue.reset();
  EXPECT_EQ(local(targets, queries, {.threshold = result.stats.threshold}).alignments, plain);
  EXPECT_EQ(
      local(targets, queries, {.expect = 1e-10}, {.threads = 3, .simd = Simd::kScalar}).alignments,
      result.alignments);
  EXPECT_THROW(local(targets, queries, {.threshold = 0.1, .expect = 1}), UsageError);
  EXPECT_THROW(local(targets, queries, {.expect = 0}), UsageError);
  EXPECT_THROW(local(targets, queries, {.expect = std::nan("")}), UsageError);
}

TEST(Chance, ExpectCopesWithInputThatHasNoStatistics) {
  const Sequences unknown{{"n", std::string(500, 'N')}};
  const Sequences poly_a{{"a", std::string(500, 'A')}};
  const auto [targets, queries] = pair_with_one_homology(2, 100);
  EXPECT_TRUE(local(unknown, queries, {.expect = 1}).alignments.empty());
  EXPECT_NE(run_warned(poly_a, poly_a, {.expect = 1}).warnings.find("--expect: "),
            std::string::npos);
  EXPECT_NE(run_warned(targets, queries, {.length_offset = 0, .expect = 1})
                .warnings.find("nothing can pass"),
            std::string::npos);
  EXPECT_NE(run_warned(targets, queries, {.scoring = {1, 1, 0, 0.5}, .expect = 1})
                .warnings.find("high side"),
            std::string::npos);
}

TEST(Chance, ScoresInTheHundredsGiveWhatTheDefaultsDo) {
  const auto [targets, queries] = pair_with_one_homology(3, 700);
  const WarnedResult usual = run_warned(targets, queries, {});
  const WarnedResult scaled = run_warned(targets, queries, {.scoring = {100, 100, 600, 20}});
  EXPECT_EQ(usual.warnings, "");
  EXPECT_EQ(scaled.result.stats.threshold, Decimal(3.5));
  EXPECT_EQ(value_after(scaled.warnings, "--threshold"), "3.5");
  ASSERT_EQ(scaled.result.alignments.size(), 1U);
  EXPECT_EQ(scaled.result.alignments[0].cigar, usual.result.alignments.at(0).cigar);
}

TEST(Chance, ASmallLengthOffsetRaisesTheDefaultThreshold) {
  const auto [targets, queries] = pair_with_one_homology(4, 700);
  const WarnedResult run = run_warned(targets, queries, {.length_offset = 50, .exact = true});
  EXPECT_EQ(value_after(run.warnings, "--threshold"), run.result.stats.threshold.to_string());
  EXPECT_FALSE(run.result.alignments.empty());
  for (const Alignment& alignment : run.result.alignments) {
    EXPECT_NEAR(static_cast<double>(alignment.target_start - alignment.query_start), 700, 30);
  }
  const WarnedResult without = run_warned(targets, queries, {.length_offset = 0});
  EXPECT_TRUE(without.result.alignments.empty());
  EXPECT_GT(std::stoi(value_after(without.warnings, "--length-offset")), 100);
}

TEST(Chance, TheDefaultStaysWhereItWouldNotFlood) {
  const auto [targets, queries] = pair_with_one_homology(5, 700);
  for (const LocalOptions& options :
       {LocalOptions{.scoring = {2, 3, 5, 2}}, LocalOptions{.scoring = {5, 4, 12, 4}},
        LocalOptions{.scoring = {1, 1, 0, 1.2}}, LocalOptions{.length_offset = 400}}) {
    const WarnedResult run = run_warned(targets, queries, options);
    EXPECT_EQ(run.result.stats.threshold, Decimal(0.035));
    EXPECT_EQ(run.warnings, "");
  }
}

TEST(Chance, TheValuesThatAWarningGivesEndTheFlood) {
  const auto [targets, queries] = pair_with_one_homology(6, 200);
  const WarnedResult flooded =
      run_warned(targets, queries, {.threshold = 0.001, .exact = true, .max_alignments = 20});
  EXPECT_EQ(flooded.result.alignments.size(), 20U);
  const LocalOptions by_threshold{
      .threshold = Decimal::parse(value_after(flooded.warnings, "--threshold")), .exact = true};
  const LocalOptions by_length{
      .length_offset = std::stoi(value_after(flooded.warnings, "--length-offset")),
      .threshold = 0.001,
      .exact = true};
  for (const LocalOptions& options : {by_threshold, by_length}) {
    const WarnedResult run = run_warned(targets, queries, options);
    EXPECT_EQ(run.result.alignments.size(), 1U);
    EXPECT_EQ(run.warnings, "");
  }
}

}  // namespace
}  // namespace normalign
